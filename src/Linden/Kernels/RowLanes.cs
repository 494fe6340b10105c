using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>Moves a few rows to and from a layout where each row is a lane, so that one vector holds a column of them.</summary>
internal static unsafe class RowLanes
{
    /// <summary>Writes <paramref name="columns"/> runs of <paramref name="lanes"/> scaled numbers. Spare lanes get zero.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather<T>(T* rows, long stride, int count, int columns, T scale, T* destination, nint lanes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (count < lanes)
        {
            new Span<T>(destination, columns * (int)lanes).Clear();
        }

        Transpose(rows, (nint)stride, count, columns, scale, destination, lanes);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Scatter<T>(T* source, nint lanes, int columns, T* rows, long stride, int count)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A strip of the source stays in the first-level cache while every row takes its share.
        const int Strip = 128, Band = 4;
        for (int first = 0; first < columns; first += Strip)
        {
            int length = Math.Min(Strip, columns - first);
            for (int row = 0; row < count; row += Band)
            {
                int some = Math.Min(Band, count - row);
                T* to = rows + (row * stride) + first;
                for (int i = 0; i < some; i++)
                {
                    Processor.Prefetch(to + (i * stride) + length, to + (i * stride) + (2 * length));
                }

                Transpose(source + (first * lanes) + row, lanes, length, some, T.One, to, (nint)stride);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Transpose<T>(T* from, nint stride, int rows, nint columns, T scale, T* to, nint toStride)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int row = 0;
        for (; typeof(T) == typeof(float) && Avx.IsSupported && row + 8 <= rows && columns >= 4; row += 8)
        {
            // The last tile may overlap the one before.
            var factor = Vector256.Create(float.CreateTruncating(scale));
            for (nint next = 0; next < columns; next += 4)
            {
                nint i = next + 4 <= columns ? next : columns - 4;
                TransposeTile((float*)from + (row * stride) + i, stride, factor, (float*)to + (i * toStride) + row, toStride);
            }
        }

        for (; row + 4 <= rows; row += 4)
        {
            T* a = from + (row * stride), b = a + stride, c = b + stride, d = c + stride, line = to + row;
            for (nint i = 0; i < columns; i++, line += toStride)
            {
                (line[0], line[1], line[2], line[3]) = (a[i] * scale, b[i] * scale, c[i] * scale, d[i] * scale);
            }
        }

        for (; row < rows; row++)
        {
            T* a = from + (row * stride), line = to + row;
            for (nint i = 0; i < columns; i++, line += toStride)
            {
                *line = a[i] * scale;
            }
        }
    }

    /// <summary>Eight rows of four. The loads pair the rows that lie four apart, so no shuffle crosses a vector's halves.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void TransposeTile(float* from, nint stride, Vector256<float> factor, float* to, nint toStride)
    {
        Vector256<float> a = Pair(from, stride) * factor, b = Pair(from + stride, stride) * factor;
        Vector256<float> c = Pair(from + (2 * stride), stride) * factor, d = Pair(from + (3 * stride), stride) * factor;
        Vector256<float> lowAB = Avx.UnpackLow(a, b), lowCD = Avx.UnpackLow(c, d);
        Vector256<float> highAB = Avx.UnpackHigh(a, b), highCD = Avx.UnpackHigh(c, d);
        Avx.Shuffle(lowAB, lowCD, 0x44).Store(to);
        Avx.Shuffle(lowAB, lowCD, 0xEE).Store(to + toStride);
        Avx.Shuffle(highAB, highCD, 0x44).Store(to + (2 * toStride));
        Avx.Shuffle(highAB, highCD, 0xEE).Store(to + (3 * toStride));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Pair(float* row, nint stride) =>
        Avx.InsertVector128(Vector128.Load(row).ToVector256Unsafe(), Vector128.Load(row + (4 * stride)), 1);
}
