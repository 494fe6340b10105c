using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Linden.Reports;

/// <summary>A map's k × d matrix in bands of whole rows, so that a large one is never in memory at once.</summary>
internal static unsafe class MatrixBands
{
    private const int BandBytes = 1 << 28, ColumnsAtOnce = 64, TileEntries = 1 << 20;

    public static void Write<T>(Projection map, Action<ReadOnlySpan<byte>> write, int threads, Action<long> advance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int d, int k) = ((int)map.InputDimension, map.OutputDimension);
        int bandRows = Math.Clamp(BandBytes / sizeof(T) / d, 1, k);
        var band = new T[bandRows * d];
        for (int first = 0; first < k; first += bandRows)
        {
            int rows = Math.Min(bandRows, k - first);
            fixed (T* entries = band)
            {
                if (map.Map.HasFastTranspose)
                {
                    FillByRows(map.Map, first, rows, entries, advance, threads);
                }
                else
                {
                    FillByColumns(map.Map, first, rows, entries, advance, threads);
                }
            }

            write(MemoryMarshal.AsBytes(band.AsSpan(0, rows * d)));
        }
    }

    // A row and a column each cost one transform, and there are fewer rows.
    private static void FillByRows<T>(LinearMap map, int firstRow, int rows, T* band, Action<long> advance, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(rows, 1, threads, (row, _) =>
        {
            int d = (int)map.InputDimension;
            using Scratch<double> axis = new(map.OutputDimension), image = new(d);
            new Span<double>(axis.Pointer, map.OutputDimension).Clear();
            axis.Pointer[firstRow + row] = 1;
            map.ApplyTransposed(axis.Pointer, 1, image.Pointer, threads: 1);
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<double>(image.Pointer, d), new Span<T>(band + (row * d), d));
            advance(d);
        });

    private static void FillByColumns<T>(LinearMap map, int firstRow, int rows, T* band, Action<long> advance, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (long d, int k) = (map.InputDimension, map.OutputDimension);
        int tileColumns = Math.Clamp(TileEntries / k, 1, ColumnsAtOnce);
        Workers.ForRanges(d, tileColumns, threads, (first, count) =>
        {
            using var tile = new Scratch<T>((long)count * k);
            map.Columns(first, count, tile.Pointer, threads: 1);
            RowLanes.Scatter(tile.Pointer + firstRow, k, count, band + first, d, rows);
            advance((long)count * rows);
        });
    }
}
