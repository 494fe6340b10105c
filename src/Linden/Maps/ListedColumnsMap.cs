using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// A map too wide to store whole. The images of some columns are stored. Every other column goes through a seeded sparse map
/// into the last <see cref="RandomDimension"/> outputs, or is dropped if there are none.
/// </summary>
internal sealed unsafe class ListedColumnsMap(
    long inputDimension, int outputDimension, long[] listed, AlignedArray<double> images, int randomDimension, ulong seed)
    : LinearMap(inputDimension, outputDimension, ProjectionOptions.Default)
{
    // Stored recipes depend on this number: never change it.
    private const int RandomNonZeros = 8;

    private readonly SparseMap? _random = randomDimension > 0 ? Remainder(inputDimension, randomDimension, seed) : null;

    /// <summary>The columns whose images are stored, ascending.</summary>
    public ReadOnlySpan<long> Listed => listed;

    /// <summary>Their images, one after another.</summary>
    public ReadOnlySpan<double> Images => images.Slice(0, (int)images.Length);

    public int RandomDimension => randomDimension;

    public override bool SkipsZeros => true;

    /// <summary>The seeded map of the columns that are not listed.</summary>
    public static SparseMap Remainder(long width, int outputs, ulong seed) =>
        new(width, outputs, Math.Min(RandomNonZeros, outputs), seed, ProjectionOptions.Default);

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result)
    {
        using var columns = new Scratch<long>(InputDimension);
        using var values = new Scratch<T>(InputDimension);
        long* starts = stackalloc long[] { 0, 0 };
        for (long row = 0; row < count; row++, rows += InputDimension)
        {
            starts[1] = 0;
            for (long column = 0; column < InputDimension; column++)
            {
                (columns.Pointer[starts[1]], values.Pointer[starts[1]]) = (column, rows[column]);
                starts[1] += T.IsZero(rows[column]) ? 0 : 1;
            }

            ApplyOnThisThread(new SparseView<T>(starts, 1, columns.Pointer, values.Pointer), result + (row * OutputDimension));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void ApplyOnThisThread<T>(SparseView<T> rows, T* result)
    {
        using var scratch = new Scratch<double>(OutputDimension);
        var sums = new Span<double>(scratch.Pointer, OutputDimension);
        long* others = stackalloc long[] { 0, 0 };
        for (long row = 0; row < rows.Count; row++)
        {
            using var columns = new Scratch<long>(rows.Starts[row + 1] - rows.Starts[row] + 1);
            using var values = new Scratch<double>(rows.Starts[row + 1] - rows.Starts[row] + 1);
            using var random = new Scratch<double>(randomDimension + 1);
            sums.Clear();
            others[1] = 0;
            for (long i = rows.Starts[row]; i < rows.Starts[row + 1]; i++)
            {
                double value = double.CreateTruncating(rows.Values[i]);
                if (Array.BinarySearch(listed, rows.Columns[i]) is >= 0 and int place)
                {
                    TensorPrimitives.MultiplyAdd(images.Slice((long)place * OutputDimension, OutputDimension), value, sums, sums);
                }
                else
                {
                    (columns.Pointer[others[1]], values.Pointer[others[1]]) = (rows.Columns[i], value);
                    others[1]++;
                }
            }

            if (_random is not null && others[1] > 0)
            {
                _random.Apply(new SparseView<double>(others, 1, columns.Pointer, values.Pointer), random.Pointer, threads: 1);
                TensorPrimitives.Add(sums[^randomDimension..], new Span<double>(random.Pointer, randomDimension), sums[^randomDimension..]);
            }

            TensorPrimitives.ConvertTruncating<double, T>(sums, new Span<T>(result + (row * OutputDimension), OutputDimension));
        }
    }
}
