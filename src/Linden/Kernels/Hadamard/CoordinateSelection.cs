using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>Copies chosen coordinates out of a row.</summary>
internal sealed unsafe class CoordinateSelection
{
    private const int Lanes = 16;

    private readonly int[] _coordinates;

    // Each step permutes two neighbouring vectors of floats, to bring up to 16 wanted lanes to the front. Empty where that
    // would not pay.
    private readonly Step[] _steps = [];
    private readonly int _stepped;

    /// <param name="set">The instruction set in use.</param>
    /// <param name="coordinates">Ascending; repeats are allowed.</param>
    public CoordinateSelection(InstructionSet set, long[] coordinates)
    {
        _coordinates = Array.ConvertAll(coordinates, coordinate => (int)coordinate);
        if (set != InstructionSet.Avx512 || Lanes * (long)_coordinates.Length < _coordinates[^1])
        {
            return;
        }

        // A step stores a whole vector, over the unwanted end of the last one, so it must fit in the result.
        var steps = new List<Step>();
        Span<byte> lanes = stackalloc byte[Lanes];
        while (_stepped + Lanes <= _coordinates.Length)
        {
            int from = _coordinates[_stepped] & -Lanes, to = _stepped;
            for (; _stepped < to + Lanes && _coordinates[_stepped] < from + (2 * Lanes); _stepped++)
            {
                lanes[_stepped - to] = (byte)(_coordinates[_stepped] - from);
            }

            steps.Add(new Step(from, to, Vector128.Create<byte>(lanes)));
        }

        _steps = [.. steps];
    }

    public ReadOnlySpan<int> Coordinates => _coordinates;

    /// <summary>The row must be readable for <see cref="Sizes.CacheLine"/> numbers past its end.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Copy<T>(T* row, T* result)
        where T : unmanaged
    {
        nint done = typeof(T) == typeof(float) && Avx512F.IsSupported ? CopyVectors((float*)row, (float*)result) : 0;
        fixed (int* coordinates = _coordinates)
        {
            for (nint last = _coordinates.Length - 16; typeof(T) == typeof(float) && done <= last; done += 16)
            {
                float* to = (float*)result + done;
                int* some = coordinates + done;
                CopyFour((float*)row, some, to);
                CopyFour((float*)row, some + 4, to + 4);
                CopyFour((float*)row, some + 8, to + 8);
                CopyFour((float*)row, some + 12, to + 12);
            }

            for (nint count = _coordinates.Length; done < count; done++)
            {
                result[done] = row[coordinates[done]];
            }
        }
    }

    /// <summary>The transpose, for distinct coordinates: each number goes back to its place, and the others are zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void CopyBack<T>(T* image, Span<T> row)
        where T : unmanaged
    {
        int[] coordinates = _coordinates;
        if (coordinates.Length == row.Length)
        {
            new ReadOnlySpan<T>(image, row.Length).CopyTo(row);
            return;
        }

        row.Clear();
        for (int i = 0; i < coordinates.Length; i++)
        {
            row[coordinates[i]] = image[i];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void CopyFour(float* row, int* coordinates, float* result) =>
        Vector128.Create(row[coordinates[0]], row[coordinates[1]], row[coordinates[2]], row[coordinates[3]]).Store(result);

    [MethodImpl(AggressiveInlining)]
    private nint CopyVectors(float* row, float* result)
    {
        foreach (ref readonly Step step in _steps.AsSpan())
        {
            float* from = row + step.From;
            Avx512F.PermuteVar16x32x2(Vector512.Load(from), Avx512F.ConvertToVector512Int32(step.Lanes), Vector512.Load(from + Lanes))
                .Store(result + step.To);
        }

        return _stepped;
    }

    private readonly record struct Step(nint From, nint To, Vector128<byte> Lanes);
}
