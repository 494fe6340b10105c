using System.Numerics;
using System.Numerics.Tensors;
using Linden.Formats;

namespace Linden.Cli;

/// <summary>A map's k × d matrix as batches of whole rows, so that a large one is never in memory at once.</summary>
internal static unsafe class MatrixBands
{
    /// <summary>Most maps are made by columns, all of them again for each band, so the time grows as the size squared.</summary>
    public const long MostEntries = 1L << 30;

    private const int BandBytes = 1 << 28, ColumnsAtOnce = 64, TileEntries = 1 << 20;

    public static void Write<T>(Projection map, Action<Batch<T>> write, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int d, int k) = ((int)map.InputDimension, map.OutputDimension);
        Stage bar = job.Begin("Exporting", (long)d * k, "number");
        var band = new Batch<T>();
        int rows = Math.Max(1, BandBytes / sizeof(T) / d);
        for (int first = 0; first < k; first += rows)
        {
            band.Reset(first, Math.Min(rows, k - first), d);
            fixed (T* entries = band.Values)
            {
                if (map.Map.HasFastTranspose)
                {
                    FillByRows(map.Map, first, band.Rows, entries, bar, job.Threads);
                }
                else
                {
                    FillByColumns(map.Map, first, band.Rows, entries, bar, job.Threads);
                }
            }

            write(band);
        }
    }

    // Here a column costs a whole transform, as a row does, and there are fewer rows.
    private static void FillByRows<T>(LinearMap map, int firstRow, int rows, T* band, Stage bar, int threads)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Workers.ForRanges(rows, 1, threads, (row, _) =>
        {
            int d = (int)map.InputDimension;
            using Scratch<double> axis = new(map.OutputDimension), image = new(d);
            new Span<double>(axis.Pointer, map.OutputDimension).Clear();
            axis.Pointer[firstRow + row] = 1;
            map.ApplyTransposed(axis.Pointer, 1, image.Pointer, threads: 1);
            TensorPrimitives.ConvertTruncating(new ReadOnlySpan<double>(image.Pointer, d), new Span<T>(band + (row * d), d));
            bar.Advance(d);
        });

    private static void FillByColumns<T>(LinearMap map, int firstRow, int rows, T* band, Stage bar, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (long d, int k) = (map.InputDimension, map.OutputDimension);
        int most = Math.Clamp(TileEntries / k, 1, ColumnsAtOnce);
        Workers.ForRanges(d, most, threads, (first, count) =>
        {
            using var tile = new Scratch<T>((long)count * k);
            map.Columns(first, count, tile.Pointer, threads: 1);
            RowLanes.Scatter(tile.Pointer + firstRow, k, count, band + first, d, rows);
            bar.Advance((long)count * rows);
        });
    }
}
