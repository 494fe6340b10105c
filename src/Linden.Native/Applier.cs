using System.Numerics;
using static System.FormattableString;

namespace Linden.Native;

/// <summary>
/// Projects or restores a caller's rows, and refuses NaN and infinity. Those spoil the image of their row, so it is enough
/// to look at the images, which are smaller and still in the cache.
/// </summary>
internal readonly unsafe struct Applier<T>(Projection map, CallerRows rows, T* result)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int NumbersInAPiece = 1 << 18;
    private const int PiecesForEachThread = 8;

    private T* Values => (T*)rows.Values;

    // A column of an Achlioptas matrix can be all zeros, and its kernel skips zeros.
    private bool MayIgnoreAnInput => map.Map.SkipsZeros;

    public void Run(bool restore, int threads)
    {
        if (restore)
        {
            Restore(threads);
        }
        else if (rows.IsSparse)
        {
            ProjectSparse(threads);
        }
        else
        {
            ProjectDense(threads);
        }

        GC.KeepAlive(map);
    }

    private static bool AreFinite(T* values, long count)
    {
        for (long done = 0; done < count; done += int.MaxValue)
        {
            if (!Spans.AreFinite(new ReadOnlySpan<T>(values + done, (int)Math.Min(int.MaxValue, count - done))))
            {
                return false;
            }
        }

        return true;
    }

    private void Restore(int threads)
    {
        if (map.RestoreRefusal is { } refusal)
        {
            throw new NotSupportedException(refusal);
        }

        long width = map.InputDimension;
        map.Restore<T>(
            new ReadOnlySpan<T>(Values, checked((int)(rows.Count * rows.Width))),
            new Span<T>(result, checked((int)(rows.Count * width))),
            threads);
        if (!AreFinite(Values, rows.Count * rows.Width) || !AreFinite(result, rows.Count * width))
        {
            throw FirstFault("Y", width);
        }
    }

    private void ProjectSparse(int threads)
    {
        SparseView<T> view = rows.Sparse<T>();
        Applier<T> self = this;
        InPieces(rows.Entries / Math.Max(1, rows.Count), 1, threads, (first, count, share) =>
            self.ProjectSparse(view.Slice(first, count), first, share));
    }

    private bool ProjectSparse(SparseView<T> part, long first, int threads)
    {
        T* images = result + (first * map.OutputDimension);
        map.Map.Apply(part, images, threads);
        return AreFinite(part.Values + part.Starts[0], part.Starts[part.Count] - part.Starts[0])
            && AreFinite(images, part.Count * map.OutputDimension);
    }

    private void ProjectDense(int threads)
    {
        int multiple = map.PrefersLargeBatches ? int.MaxValue
            : map.Map.WorksRowByRow ? 1
            : BlockSizes.MC;
        InPieces(rows.Width, multiple, threads, ProjectDense);
    }

    private bool ProjectDense(long first, long count, int threads)
    {
        T* inputs = Values + (first * rows.Width), images = result + (first * map.OutputDimension);
        map.Map.Apply(inputs, count, images, threads);
        return AreFinite(images, count * map.OutputDimension) && (!MayIgnoreAnInput || AreFinite(inputs, count * rows.Width));
    }

    /// <summary>Runs work that takes a first row, a count and threads, and says whether all was finite.</summary>
    private void InPieces(long numbersInARow, int multiple, int threads, Func<long, long, int, bool> work)
    {
        long piece = Sizes.RoundUp(Sizes.DivideUp(NumbersInAPiece, numbersInARow + map.OutputDimension), multiple);
        bool spoilt = false;
        if (rows.Count / piece < (long)PiecesForEachThread * threads)
        {
            // The map shares out a few rows more evenly by itself.
            spoilt = rows.Count > 0 && !work(0, rows.Count, threads);
        }
        else
        {
            Workers.ForRanges(rows.Count, (int)piece, threads, (first, count) =>
            {
                if (!work(first, count, 1))
                {
                    spoilt = true;
                }
            });
        }

        if (spoilt)
        {
            throw FirstFault("X", map.OutputDimension);
        }
    }

    private ArgumentException FirstFault(string what, long resultWidth)
    {
        long* starts = (long*)rows.Starts, columns = (long*)rows.Columns;
        for (long row = 0; row < rows.Count; row++)
        {
            (long start, long end) = rows.IsSparse ? (starts[row], starts[row + 1]) : (row * rows.Width, (row + 1) * rows.Width);
            if (!AreFinite(Values + start, end - start))
            {
                long entry = start;
                while (entry < end - 1 && T.IsFinite(Values[entry]))
                {
                    entry++;
                }

                string kind = T.IsNaN(Values[entry]) ? "NaN" : "infinity";
                long column = rows.IsSparse ? columns[entry] : entry - start;
                return new ArgumentException(Invariant($"Row {rows.First + row} of {what} holds {kind} in column {column}."));
            }

            if (!AreFinite(result + (row * resultWidth), resultWidth))
            {
                return new ArgumentException(Invariant($"Row {rows.First + row} of {what} is so large that its result overflows ")
                    + (rows.IsFloat64 ? "float64. Scale it down." : "float32. Scale it down, or use float64."));
            }
        }

        return new ArgumentException($"{what} changed while it was being read.");
    }
}
