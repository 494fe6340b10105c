using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// Measures ⟨x̂ − x, q⟩/(‖x‖·‖q‖) in float64. A worker holds the errors x̂ − x of one block of rows, and the queries stream past.
/// Removed rows and rows of zeros take no part.
/// </summary>
internal sealed unsafe class CodeErrorScan
{
    private const int BlockNumbers = 1 << 19, MaxBlockRows = 512, PairsPerDraw = 1024;

    // Another processor may round a row to another code, but not to one that is this much worse.
    private const double MismatchRatio = 1.25, MismatchFloor = 1e-5;

    private readonly RowSource _original;
    private readonly CodeIndex _codes;
    private readonly VerifyOptions _options;
    private readonly int _width, _blockRows;
    private long _mismatched;

    public CodeErrorScan(RowSource original, CodeIndex codes, VerifyOptions options)
    {
        (_original, _codes, _options, _width) = (original, codes, options, codes.Codec.InputDimension);
        _blockRows = Math.Clamp(BlockNumbers / _width, 16, MaxBlockRows);
        Exhaustive = !(options.SamplePairs < original.Rows * original.Rows);
        Kappas = new float[original.Rows];

        // A sum for each block, so that the total does not depend on the threads.
        double[] squares = new double[Sizes.DivideUp(original.Rows, _blockRows)];
        CodeErrorTally NewTally() => new(options.Epsilon ?? double.PositiveInfinity);
        var tallies = new CodeErrorTally?[Workers.Resolve(options.Threads)];
        Workers.ForRanges(original.Rows, _blockRows, tallies.Length, (worker, first, count) =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            using var errors = new Scratch<double>((long)count * _width);
            MeasureRows(first, count, errors.Pointer);
            CodeErrorTally tally = tallies[worker] ??= NewTally();
            squares[first / _blockRows] =
                Exhaustive ? EveryPair(first, count, errors.Pointer, tally) : SomePairs(first, count, errors.Pointer, tally);
        });
        Tally = tallies.OfType<CodeErrorTally>().Aggregate(NewTally(), (all, next) => all.Merge(next));
        RootMeanSquare = Math.Sqrt(squares.Sum() / Tally.Pairs);
    }

    public bool Exhaustive { get; }

    /// <summary>NaN for a row that takes no part.</summary>
    public float[] Kappas { get; }

    public CodeErrorTally Tally { get; }

    public double RootMeanSquare { get; }

    public long MismatchedRows => _mismatched;

    /// <summary>Stores each row's (x̂ − x)/‖x‖ and its κ, and compares its code with one that is made from it now.</summary>
    private void MeasureRows(long first, int count, double* errors)
    {
        Codec codec = _codes.Codec;
        using Scratch<double> rows = new((long)count * _width), fresh = new((long)count * _width);
        byte[] codes = new byte[count * codec.Bytes];
        codec.Encode(_original, first, codes, threads: 1);
        codec.Decode(codes, new Span<double>(fresh.Pointer, count * _width), threads: 1);
        _codes.Decode(first, new Span<double>(errors, count * _width), threads: 1);
        _original.Read(first, new Span<double>(rows.Pointer, count * _width));
        for (int i = 0; i < count; i++)
        {
            Span<double> unit = Row(rows.Pointer, i), error = Row(errors, i), again = Row(fresh.Pointer, i);
            double length = Normalise(unit), scale = codec.Metric == Metric.Cosine ? 1 : length;
            bool removed = _codes.IsRemoved(first + i), mismatched = !removed && RowBlock.Length(error) > 0;
            Kappas[first + i] = float.NaN;
            if (length > 0 && !removed)
            {
                TensorPrimitives.Divide(error, scale, error);
                TensorPrimitives.Subtract(error, unit, error);
                TensorPrimitives.Divide(again, scale, again);
                mismatched = RowBlock.Length(error) > (MismatchRatio * TensorPrimitives.Distance<double>(again, unit)) + MismatchFloor;
                TensorPrimitives.MultiplyAdd<double>(unit, -TensorPrimitives.Dot<double>(error, unit), error, again);
                Kappas[first + i] = (float)RowBlock.Length(again);
            }

            Interlocked.Add(ref _mismatched, mismatched ? 1 : 0);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private double EveryPair(long first, int count, double* errors, CodeErrorTally tally)
    {
        var packed = new PackedMatrix<double>(Processor.Best, _width, count);
        packed.SetColumns(errors, _width);
        int step = Math.Min(_blockRows, BlockSizes.MC);
        using Scratch<double> queries = new((long)step * _width), products = new((long)step * count);
        ReadOnlySpan<float> kappas = Kappas.AsSpan((int)first, count);
        double squares = 0;
        for (long start = 0; start < _original.Rows; start += step)
        {
            _options.CancellationToken.ThrowIfCancellationRequested();
            int some = (int)Math.Min(step, _original.Rows - start);
            _original.Read(start, new Span<double>(queries.Pointer, some * _width));
            MatrixProduct.Multiply(queries.Pointer, _width, some, packed, products.Pointer, count);
            for (int query = 0; query < some; query++)
            {
                double length = QueryLength(start + query, Row(queries.Pointer, query));
                for (int row = 0; row < count && length > 0; row++)
                {
                    if (!float.IsNaN(kappas[row]))
                    {
                        double error = Math.Abs(products.Pointer[(query * count) + row]) / length;
                        tally.Add(error, first + row, start + query);
                        squares += error * error;
                    }
                }
            }

            _options.Advance?.Invoke((long)some * count);
        }

        return squares;
    }

    /// <summary>Draws the block's share of the sample.</summary>
    private double SomePairs(long first, int count, double* errors, CodeErrorTally tally)
    {
        long PairsBefore(long row) => (long)((Int128)_options.SamplePairs.GetValueOrDefault() * row / _original.Rows);
        var stream = new RandomStream(_options.Seed, RandomUse.SampledRows);
        double[] query = new double[_width];
        double squares = 0;
        for (long pair = PairsBefore(first), end = PairsBefore(first + count); pair < end; pair += PairsPerDraw)
        {
            _options.CancellationToken.ThrowIfCancellationRequested();
            int some = (int)Math.Min(PairsPerDraw, end - pair);
            long[] rows = stream.WithReplacement((2 * pair) + 1, some, count);
            long[] queries = stream.WithReplacement((2 * pair) + 2, some, _original.Rows);
            for (int i = 0; i < some; i++)
            {
                _original.Read<double>(queries[i], query);
                if (!float.IsNaN(Kappas[first + rows[i]]) && QueryLength(queries[i], query) is > 0 and double length)
                {
                    double error = Math.Abs(TensorPrimitives.Dot<double>(Row(errors, (int)rows[i]), query)) / length;
                    tally.Add(error, first + rows[i], queries[i]);
                    squares += error * error;
                }
            }

            _options.Advance?.Invoke(some);
        }

        return squares;
    }

    private double QueryLength(long number, ReadOnlySpan<double> query) => _codes.IsRemoved(number) ? 0 : RowBlock.Length(query);

    private Span<double> Row(double* rows, int row) => new(rows + ((long)row * _width), _width);

    private static double Normalise(Span<double> row)
    {
        double length = RowBlock.Length(row);
        TensorPrimitives.Divide(row, length > 0 ? length : 1, row);
        return length;
    }
}
