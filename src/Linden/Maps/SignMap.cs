using System.Numerics.Tensors;

namespace Linden;

/// <summary>Independent entries from a few signs, applied without multiplies: the rademacher and achlioptas methods.</summary>
internal sealed unsafe class SignMap<TAlphabet>(long inputDimension, int outputDimension, ulong seed, ProjectionOptions options)
    : ColumnMap(inputDimension, outputDimension, options)
    where TAlphabet : ISignAlphabet
{
    private const int RegeneratedEntries = 1 << 23;

    private readonly RandomStream _stream = new(seed, TAlphabet.Use, options.InstructionSet);
    private readonly double _scale = 1 / Math.Sqrt(TAlphabet.Variance * outputDimension);
    private readonly PerPrecision _kept = new();

    // An entry takes a quarter of a byte at most, so more of them can be kept than of floats.
    public override bool PrefersLargeBatches => (double)InputDimension * OutputDimension > 4.0 * Options.MaxEntriesKept;

    public override bool SkipsZeros => TAlphabet.Radix == 3;

    protected override int RowsPerPiece => 32;

    public override void Apply<T>(T* rows, long count, T* result, int threads)
    {
        if (PrefersLargeBatches)
        {
            ApplyRegenerating(rows, count, result, threads);
        }
        else
        {
            base.Apply(rows, count, result, threads);
        }
    }

    protected override void ApplyOnThisThread<T>(T* rows, long count, T* result) =>
        _kept.Get<T, SignMap<TAlphabet>, SignMatrix<T, TAlphabet>>(this, static map => map.MakeWhole<T>())
            .Multiply(rows, InputDimension, count, T.CreateTruncating(_scale), result, add: false);

    protected override void Column<T>(long column, Span<T> entries)
    {
        using var digits = new Scratch<byte>(Sizes.RoundUp(entries.Length, 256));
        TAlphabet.Draw(_stream, column, entries.Length, digits.Pointer);
        TensorPrimitives.ConvertTruncating(new ReadOnlySpan<byte>(digits.Pointer, entries.Length), entries);
        T scale = T.CreateTruncating(_scale);
        TensorPrimitives.Multiply(entries, TAlphabet.Radix == 2 ? -(scale + scale) : -scale, entries);
        TensorPrimitives.Add(entries, scale, entries);
    }

    private SignMatrix<T, TAlphabet> MakeWhole<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var matrix = SignMatrix<T, TAlphabet>.For(Options.InstructionSet, (int)InputDimension, OutputDimension);
        matrix.Draw(_stream, 0, (int)InputDimension, Options.Threads);
        return matrix;
    }

    private void ApplyRegenerating<T>(T* rows, long count, T* result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int columns = Sizes.DivideUp(RegeneratedEntries, OutputDimension);
        var block = SignMatrix<T, TAlphabet>.For(Options.InstructionSet, columns, OutputDimension);
        columns = Sizes.RoundUp(columns, block.SlabColumns);
        T scale = T.CreateTruncating(_scale);
        for (long first = 0; first < InputDimension; first += columns)
        {
            block.Draw(_stream, first, (int)Math.Min(columns, InputDimension - first), threads);
            Workers.ForRanges(count, RowsPerPiece, threads, (row, length) => block.Multiply(
                rows + (row * InputDimension) + first, InputDimension, length, scale, result + (row * OutputDimension), first > 0));
        }
    }
}
