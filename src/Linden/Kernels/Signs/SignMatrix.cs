using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// Consecutive columns of a sign matrix, as indices into tables of signed sums. A slab is the columns whose tables are in
/// use together; a matrix cut at whole slabs sums in the same order as a whole one.
/// </summary>
internal abstract unsafe class SignMatrix<T, TAlphabet>(int outputs)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TAlphabet : ISignAlphabet
{
    public int Outputs { get; } = outputs;

    public int Columns { get; private set; }

    public abstract int SlabColumns { get; }

    /// <summary>The faster layout for an instruction set, with room for at least so many columns, in whole slabs.</summary>
    public static SignMatrix<T, TAlphabet> For(InstructionSet set, int columns, int outputs) =>
        set == InstructionSet.Avx512 && typeof(T) == typeof(float)
            ? (SignMatrix<T, TAlphabet>)(object)new RegisterSignMatrix<TAlphabet>(columns, outputs)
            : new LaneSignMatrix<T, TAlphabet>(set, columns, outputs);

    public void Draw(RandomStream stream, long firstColumn, int columns, int threads)
    {
        Columns = columns;
        Workers.ForRanges(Sizes.DivideUp(columns, SlabColumns), 1, threads, (slab, _) => DrawSlab(stream, firstColumn, (int)slab));
    }

    /// <summary>Multiplies rows by <paramref name="scale"/> and the matrix, and stores the result or carries on its sums.</summary>
    public abstract void Multiply(T* rows, long stride, long count, T scale, T* result, bool add);

    protected abstract void DrawSlab(RandomStream stream, long firstColumn, int slab);

    /// <summary>Each output's digits in a group of columns, as one number. Columns past the end get digit 0 and zero inputs.</summary>
    protected void DrawIndices(RandomStream stream, long firstColumn, int column, int group, Span<byte> indices)
    {
        using var digits = new Scratch<byte>(Sizes.RoundUp(Outputs, 256));
        indices.Clear();
        for (int last = Math.Min(column + group, Columns) - 1; last >= column; last--)
        {
            TAlphabet.Draw(stream, firstColumn + last, Outputs, digits.Pointer);
            TensorPrimitives.MultiplyAdd(indices, (byte)TAlphabet.Radix, new Span<byte>(digits.Pointer, Outputs), indices);
        }
    }
}
