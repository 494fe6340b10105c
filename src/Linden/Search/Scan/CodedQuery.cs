using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// A query as codes see it. With c the centre, it is q′ = q − c; for inner products, it is the part of q at right angles to c.
/// Distances here are as in <see cref="Candidate"/>, and may fall below 0 where they are estimates.
/// </summary>
internal unsafe struct CodedQuery
{
    /// <summary>q′ at length 1, rotated.</summary>
    public float* Rotated;

    /// <summary>‖q′‖.</summary>
    public double Length;

    /// <summary>The distance to a row of zeros, and for inner products the length of q along c.</summary>
    public double ZeroDistance, Along;

    /// <summary>
    /// The standard deviations of ⟨x̂ − x, q′⟩, for unit lengths at a right angle, from the whole code and from its coarse part.
    /// </summary>
    public double Noise, CoarseNoise;

    /// <summary>How far the estimates of ⟨q′, q′⟩ would fall short if the query were a row, as shares of it.</summary>
    public double Shortfall, CoarseShortfall;

    public bool IsZero;

    /// <summary>Fills room for so many queries and their rotations.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Prepare(CodeBook book, RowBlock rows, CodedQuery* queries, float* rotated)
    {
        (int width, int rotatedWidth) = (book.Width, book.Rotation.OutputDimension);
        using var placed = new Scratch<float>((long)rows.Count * width);
        for (int i = 0; i < rows.Count; i++)
        {
            queries[i] = Place(book, rows.Values(i), placed.Pointer + ((long)i * width));
            queries[i].Rotated = rotated + ((long)i * rotatedWidth);
        }

        book.Rotation.Apply(placed.Pointer, rows.Count, rotated, threads: 1);
        for (int i = 0; i < rows.Count; i++)
        {
            queries[i].SetNoise(book);
        }

        GC.KeepAlive(book);
    }

    /// <summary>A row's distance, from its factors and the inner product of its levels with <see cref="Rotated"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly double Distance(CodeBook book, RowFactors row, float levels)
    {
        double product = book.ScaleOf(row) * Length * levels;
        if (row.IsZero || book.Metric == Metric.Dot)
        {
            return row.IsZero
                ? ZeroDistance
                : 0 - product - (book.HasAlong ? Along * (book.CentreLength + ((double)row.Along * row.Length)) : 0);
        }

        // Beside a query this long, every row is at the centre.
        double square = ((double)row.Length * row.Length) + (Length * Length) - (2 * product);
        return book.Metric == Metric.Cosine ? square / 2 : Length > 1e100 ? Length : Math.CopySign(Math.Sqrt(Math.Abs(square)), square);
    }

    [MethodImpl(AggressiveOptimization)]
    private static CodedQuery Place(CodeBook book, Span<double> values, float* placed)
    {
        fixed (double* q = values, centre = book.Centre)
        {
            double square = WideSums.Products(q, q, values.Length).Square;
            double length = SumOfSquares.IsSafe(square) ? Math.Sqrt(square) : RowBlock.Length(values);
            var query = new CodedQuery { ZeroDistance = book.Metric switch { Metric.L2 => length, Metric.Cosine => 1, _ => 0 } };
            if (!double.IsNormal(length) && (book.Metric != Metric.L2 || length > 1))
            {
                new Span<float>(placed, values.Length).Clear();
                (query.Length, query.IsZero) = (book.Metric == Metric.L2 ? length : 0, true);
                return query;
            }

            // Scaling both to about 1 keeps every digit of the difference, whatever their magnitude.
            double size = book.Metric == Metric.L2 ? Math.Max(Math.Max(length, book.CentreLength), 1e-300) : length;
            double share = book.Metric == Metric.L2 ? 1 / size : 1;
            if (book.HasAlong)
            {
                query.Along = WideSums.Products(q, centre, values.Length).Product / book.CentreLength;
                share = query.Along / size / book.CentreLength;
            }

            using var scaled = new Scratch<double>(values.Length);
            TensorPrimitives.Multiply(book.Centre, share, new Span<double>(scaled.Pointer, values.Length));
            double rest = Math.Sqrt(WideSums.Place(q, 1 / size, scaled.Pointer, values.Length, placed).Square);
            RowEncoder.Normalise(placed, values.Length, rest = rest < 1e-30 ? 0 : rest);
            query.Length = book.Metric == Metric.Cosine ? rest : rest * size;
            return query;
        }
    }

    /// <summary>The rows that matter are near the query, so a run's variance is taken to be at least the query's own there.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SetNoise(CodeBook book)
    {
        CodeLayout layout = book.Layout;
        (double fine, double coarse, double energy, double spread) = (0, 0, 0, 0);
        float* values = Rotated;
        foreach (CodeRun run in layout.Runs)
        {
            double own = WideSums.Products(values, values, run.Count).Square, typical = (double)run.Spread * run.Spread;
            double variance = Math.Max(typical, own / run.Count);
            fine += own * variance * ErrorShare(Quantiser.DistortionAt(run.Bits), layout.Gain);
            coarse += own * variance * ErrorShare(run.CoarseDistortion, layout.CoarseGain);
            (energy, spread) = (energy + own, spread + (typical * run.Count));
            values += run.Count;
        }

        double left = Math.Max(0, 1 - energy), uncoded = left * Math.Max(left, 1 - spread) / Math.Max(1, book.Width - layout.Coordinates);
        (Noise, CoarseNoise) = (Math.Sqrt(fine + uncoded), Math.Sqrt(coarse + uncoded));

        static double ErrorShare(double distortion, double gain) => distortion + ((gain - 1) * (gain - 1) * (1 - distortion));
    }
}
