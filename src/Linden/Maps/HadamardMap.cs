namespace Linden;

/// <summary>
/// A fast rotation of the d coordinates, then k distinct ones, times √(d/k). Each pass transforms the first N coordinates
/// with fresh signs, where N is the largest of 4, 5 or 6 times a power of two that fits in d.
/// </summary>
internal sealed unsafe class HadamardMap : LinearMap
{
    private readonly InstructionSet _set;
    private readonly RandomStream _signStream;
    private readonly HadamardPasses _passes;
    private readonly double _scale;
    private readonly CoordinateSelection _kept;
    private readonly PerPrecision _signs = new();

    public HadamardMap(int inputDimension, int outputDimension, ulong seed, ProjectionOptions options)
        : base(inputDimension, outputDimension, options)
    {
        _passes = PassesFor(inputDimension);

        // The kernel takes eight vectors at a time, and 320 floats are not so many whole ones of AVX-512.
        _set = _passes.Length % (8 * options.InstructionSet.Lanes<float>()) == 0 ? options.InstructionSet : InstructionSet.Avx2;
        _signStream = new RandomStream(seed, RandomUse.HadamardSigns, _set);
        _scale = Math.Sqrt((double)inputDimension / outputDimension);
        long[] kept = new RandomStream(seed, RandomUse.HadamardCoordinates, _set).Distinct(0, outputDimension, inputDimension);
        _kept = new CoordinateSelection(_set, kept);
    }

    public override bool HasOrthogonalRows => true;

    public override bool HasFastTranspose => true;

    /// <summary>
    /// N, and the number of passes. Two imitate a rotation if they are long and share energy evenly. A short row needs a third,
    /// as do the reflection of five blocks and a tail beyond N, which misses the first. A long tail needs a fourth.
    /// </summary>
    public static HadamardPasses PassesFor(int width)
    {
        int unit = 1 << (BitOperations.Log2((uint)width) - 2);
        int length = Math.Min(width / unit, 6) * unit;
        int tail = width - length;
        return new HadamardPasses(width, length, 16 * tail > length ? 4 : tail > 0 || length % 5 == 0 || length < 512 ? 3 : 2);
    }

    public override void ApplyTransposed<T>(T* images, long count, T* result, int threads) =>
        Workers.ForRanges(count, 32, threads, (first, length) =>
        {
            for (long index = first; index < first + length; index++)
            {
                T* row = result + (index * InputDimension);
                _kept.CopyBack(images + (index * OutputDimension), new Span<T>(row, (int)InputDimension));
                _set.Run<T, HadamardTransposeKernel<T>>(new(_passes, Signs<T>(), T.CreateTruncating(_scale), row));
            }
        });

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result) =>
        _set.Run<T, HadamardKernel<T, TwistSweep>>(new(rows, count, _passes, Signs<T>(), T.CreateTruncating(_scale), _kept, result));

    protected override void ApplyOnThisThread<T>(SparseView<T> rows, T* result) => ApplyAsDense(rows, result);

    private T* Signs<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        _signs.Get<T, HadamardMap, AlignedArray<T>>(this, static map => map.DrawSigns<T>()).Pointer;

    /// <summary>A pass's first signs carry its normalisation, and in the first pass the map's scale too.</summary>
    private AlignedArray<T> DrawSigns<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Run = TwistSweep.Run;
        int length = _passes.Length;
        var signs = new AlignedArray<T>((long)_passes.Count * length);
        using var drawn = new Scratch<T>(2 * length);
        for (int pass = 0; pass < _passes.Count; pass++)
        {
            T size = T.CreateTruncating((pass == 0 ? _scale : 1) / Math.Sqrt(_passes.Gain));
            _signStream.Signs(pass, size, new Span<T>(drawn.Pointer, 2 * length));
            Span<T> table = signs.Slice((long)pass * length, length);
            for (int i = 0; i < length; i++)
            {
                T* first = drawn.Pointer + (i / Run * 2 * Run) + (i % Run);
                table[i] = TwistSweep.Pack(*first, T.IsNegative(first[Run]));
            }
        }

        return signs;
    }
}
