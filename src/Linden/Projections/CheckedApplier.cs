using System.Buffers;
using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>
/// Projects or restores a source's rows, and names the first that is not finite or that overflows. NaN and infinity spread to
/// their row's image, so it is enough to scan the images, which are smaller and still in the cache.
/// </summary>
internal readonly unsafe struct CheckedApplier<T>(Projection map, MemoryRows<T> rows, T* result, bool isConverted)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int NumbersPerTask = 1 << 18, TasksPerThread = 8, NumbersPerCopy = 1 << 22, SparseRowsPerCopy = 1024;

    /// <summary>The result has room for every row, and the rows have the width that the map takes.</summary>
    public static void Run(Projection map, RowSource source, Span<T> result, bool restore, int threads)
    {
        fixed (T* output = result)
        {
            if (source is MemoryRows<T> inPlace && !(restore && source.IsSparse))
            {
                new CheckedApplier<T>(map, inPlace, output, isConverted: false).Run(restore, threads);
            }
            else
            {
                RunOnCopies(map, source.Validate(DefaultName(restore), threads), output, restore, threads);
            }
        }

        GC.KeepAlive(map);
    }

    private static string DefaultName(bool restore) => restore ? "the images" : "the rows";

    /// <summary>For rows in a file or of another type, which are converted a block at a time.</summary>
    private static void RunOnCopies(Projection map, RowSource source, T* result, bool restore, int threads)
    {
        bool asSparse = source.IsSparse && !restore;
        long step = asSparse ? SparseRowsPerCopy : Sizes.DivideUp(NumbersPerCopy, source.Width);
        var block = new RowBlock(source);
        T[] values = asSparse ? [] : new T[Math.Min(step, source.Rows) * source.Width];
        for (long first = 0; first < source.Rows; first += step)
        {
            int count = (int)Math.Min(step, source.Rows - first);
            MemoryRows<T> copy;
            if (asSparse)
            {
                SparseRows<double> wide = block.Clear().Add(source, first, count).Sparse;
                values = new T[wide.Values.Length];
                TensorPrimitives.ConvertTruncating<double, T>(wide.Values, values);
                copy = new(new(wide.Starts.ToArray()), new(wide.Columns.ToArray()), new(values), values.Length, count, source.Width);
            }
            else
            {
                source.Read(first, values.AsSpan(0, (int)(count * source.Width)));
                copy = new(new(values), count, source.Width);
            }

            (copy.Name, copy.FirstRow) = (source.Name, source.FirstRow + first);
            T* output = result + (first * (restore ? map.InputDimension : map.OutputDimension));
            new CheckedApplier<T>(map, copy, output, isConverted: true).Run(restore, threads);
        }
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

    private void Run(bool restore, int threads)
    {
        using MemoryHandle pinned = rows.PinValues();
        T* values = (T*)pinned.Pointer;
        long width = restore ? map.InputDimension : map.OutputDimension;
        if (values < result + (rows.Rows * width) && result < values + rows.StoredNumbers)
        {
            throw new ArgumentException("The result must not overlap the rows.");
        }

        if (!(restore ? Restore(values, threads) : rows.IsSparse ? ProjectSparse(threads) : ProjectDense(values, threads)))
        {
            throw FirstFault(rows.Name ?? DefaultName(restore), width);
        }
    }

    private bool Restore(T* values, int threads)
    {
        var images = new ReadOnlySpan<T>(values, checked((int)rows.StoredNumbers));
        var points = new Span<T>(result, (int)(rows.Rows * map.InputDimension));
        map.Restore(images, points, threads);
        return Spans.AreFinite(images) && Spans.AreFinite<T>(points);
    }

    private bool ProjectSparse(int threads)
    {
        CheckedApplier<T> self = this;
        long entriesPerRow = rows.StoredNumbers / Math.Max(1, rows.Rows);
        return rows.WithSparseView(view => self.InTasks(entriesPerRow, 1, threads, (first, count, share) =>
            self.ProjectSparse(view.Slice(first, count), first, share)));
    }

    private bool ProjectSparse(SparseView<T> part, long first, int threads)
    {
        T* images = result + (first * map.OutputDimension);
        map.Map.Apply(part, images, threads);
        return AreFinite(part.Values + part.Starts[0], part.Starts[part.Count] - part.Starts[0])
            && AreFinite(images, part.Count * map.OutputDimension);
    }

    private bool ProjectDense(T* values, int threads) =>
        rows.Rows == 1 ? ProjectDense(values, 0, 1, threads) : ProjectDenseInTasks(values, threads);

    // Apart from ProjectDense, so that a single row allocates no closure.
    private bool ProjectDenseInTasks(T* values, int threads)
    {
        CheckedApplier<T> self = this;
        int multiple = map.PrefersLargeBatches ? int.MaxValue : map.Map.WorksRowByRow ? 1 : BlockSizes.MC;
        return InTasks(rows.Width, multiple, threads, (first, count, share) => self.ProjectDense(values, first, count, share));
    }

    private bool ProjectDense(T* values, long first, long count, int threads)
    {
        T* inputs = values + (first * rows.Width), images = result + (first * map.OutputDimension);
        map.Map.Apply(inputs, count, images, threads);
        return AreFinite(images, count * map.OutputDimension) && (!map.Map.SkipsZeros || AreFinite(inputs, count * rows.Width));
    }

    /// <summary>Shares out work that takes a first row, a count and threads. Returns whether every part was finite.</summary>
    private bool InTasks(long numbersPerRow, int multiple, int threads, Func<long, long, int, bool> work)
    {
        long taskRows = Sizes.RoundUp(Sizes.DivideUp(NumbersPerTask, numbersPerRow + map.OutputDimension), multiple);
        if (rows.Rows / taskRows < (long)TasksPerThread * threads)
        {
            // The map shares out a few rows more evenly by itself.
            return rows.Rows == 0 || work(0, rows.Rows, threads);
        }

        bool isFinite = true;
        Workers.ForRanges(rows.Rows, (int)taskRows, threads, (first, count) =>
        {
            if (!work(first, count, 1))
            {
                isFinite = false;
            }
        });
        return isFinite;
    }

    private ArgumentException FirstFault(string name, long resultWidth)
    {
        for (long row = 0; row < rows.Rows; row++)
        {
            ReadOnlySpan<T> values = rows.Values(row);
            int entry = Spans.AreFinite(values) ? -1 : Array.FindIndex(values.ToArray(), value => !T.IsFinite(value));

            // Converted rows were finite before, so an infinity in them is an overflow.
            if (entry >= 0 && !isConverted)
            {
                string kind = T.IsNaN(values[entry]) ? "NaN" : "infinity";
                long column = rows.IsSparse ? rows.Columns(row)[entry] : entry;
                return new ArgumentException(Invariant($"Row {rows.FirstRow + row} of {name} holds {kind} in column {column}."));
            }

            if (entry >= 0 || !AreFinite(result + (row * resultWidth), resultWidth))
            {
                return new ArgumentException(Invariant($"Row {rows.FirstRow + row} of {name} is so large that its result overflows ")
                    + (rows.IsFloat32 ? "float32. Scale it down, or use float64." : "float64. Scale it down."));
            }
        }

        return new ArgumentException($"The numbers of {name} changed while they were being read.");
    }
}
