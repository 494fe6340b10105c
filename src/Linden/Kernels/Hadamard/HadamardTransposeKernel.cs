using System.Numerics.Tensors;

namespace Linden;

/// <summary>The passes of <c>hadamard</c> backwards, on one row in place. Each step but the first sweep is its own transpose.</summary>
internal readonly unsafe struct HadamardTransposeKernel<T>(HadamardPasses passes, T* signs, T tailScale, T* x) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(AggressiveOptimization)]
    public void Run<TSimd, TVec>()
        where TSimd : ISimd<TVec, T>
        where TVec : unmanaged
    {
        int length = passes.Length;
        for (int pass = passes.Count - 1; pass >= 0; pass--)
        {
            passes.MixBlocks<TSimd, TVec, T>(x);
            Butterflies<TSimd, TVec, T>.JoinUpTo(x, length, TwistSweep.Run, passes.Block);
            TwistSweep.Transposed<TSimd, TVec, T>(signs + ((long)pass * length), x, length);
            if (pass > 0)
            {
                passes.SwapTail<TSimd, TVec, T>(x, x + length, T.One);
            }
        }

        var tail = new Span<T>(x + length, passes.Width - length);
        TensorPrimitives.Multiply(tail, tailScale, tail);
    }
}
