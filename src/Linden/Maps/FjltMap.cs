namespace Linden;

/// <summary>PHD/√k: signs, the ±1 Hadamard matrix of d padded to a power of two, and k of its rows drawn with replacement.</summary>
internal sealed unsafe class FjltMap : ColumnMap
{
    private readonly InstructionSet _set;
    private readonly RandomStream _signStream;
    private readonly HadamardPasses _pass;
    private readonly CoordinateSelection _kept;
    private readonly PerPrecision _signs = new();

    public FjltMap(int inputDimension, int outputDimension, ulong seed, ProjectionOptions options)
        : base(inputDimension, outputDimension, options)
    {
        // The kernel takes eight vectors at least. More zeros change nothing in the first coordinates of the transform.
        int order = (int)BitOperations.RoundUpToPowerOf2((uint)inputDimension);
        _set = options.InstructionSet;
        _pass = new HadamardPasses(inputDimension, Math.Max(order, 8 * _set.Lanes<float>()), 1);
        _signStream = new RandomStream(seed, RandomUse.FjltSigns, _set);
        long[] kept = new RandomStream(seed, RandomUse.FjltCoordinates, _set).WithReplacement(0, outputDimension, order);
        Array.Sort(kept);
        _kept = new CoordinateSelection(_set, kept);
    }

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result) =>
        _set.Run<T, HadamardKernel<T, SylvesterSweep>>(new(rows, count, _pass, Signs<T>(), T.One, _kept, result));

    protected override void ApplyOnThisThread<T>(SparseView<T> rows, T* result)
    {
        for (long row = 0; row < rows.Count; row++, result += OutputDimension)
        {
            // An entry of one column costs about as much as two coordinates of the whole transform.
            if (2 * (rows.Starts[row + 1] - rows.Starts[row]) * OutputDimension < BitOperations.RoundUpToPowerOf2((uint)InputDimension))
            {
                base.ApplyOnThisThread(rows.Slice(row, 1), result);
            }
            else
            {
                ApplyAsDense(rows.Slice(row, 1), result);
            }
        }
    }

    protected override void Column<T>(long column, Span<T> entries)
    {
        T sign = Signs<T>()[column];
        ReadOnlySpan<T> choices = [sign, -sign];
        ReadOnlySpan<int> kept = _kept.Coordinates;
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = choices[BitOperations.PopCount((ulong)(kept[i] & column)) & 1];
        }
    }

    private T* Signs<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        _signs.Get<T, FjltMap, AlignedArray<T>>(this, static map => map.DrawSigns<T>()).Pointer;

    private AlignedArray<T> DrawSigns<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var signs = new AlignedArray<T>(_pass.Length);
        _signStream.Signs(0, T.CreateTruncating(1 / Math.Sqrt(OutputDimension)), signs.Slice(0, _pass.Length));
        return signs;
    }
}
