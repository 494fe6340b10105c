using System.Numerics.Tensors;

namespace Linden;

/// <summary>Projects a set of rows as a user will, in the precision that they will, and scans every pair.</summary>
internal sealed unsafe class MapChecker
{
    // Few enough rows at first that a hopeless map is dropped before all are prepared.
    private const long ResidentBytes = 32 << 20;

    // Each thread of a scan copies a chunk of rows, so the widest rows get few threads.
    private const long PassingBytes = 128 << 20;

    private readonly VerifyOptions _scanning;
    private readonly double _imageNoise;
    private float[]? _floats;

    public MapChecker(RowBlock rows, bool float64, double epsilon, FitOptions options)
    {
        (Rows, Float64) = (rows, float64);
        _scanning = new VerifyOptions
        {
            Threads = options.Threads,
            CancellationToken = options.CancellationToken,
            ResidentBytes = ResidentBytes,
        };

        // Two images, each rounded on two machines, each by some eight roundings of the longest row.
        double longest = Enumerable.Range(0, rows.Count).Max(rows.Length);
        _imageNoise = 32 * longest * (float64 ? CentredRows<double>.UnitRoundoff : CentredRows<float>.UnitRoundoff);
        NegligibleNoise = Math.Min(1e-4, epsilon / 100);
        Epsilon = epsilon - (4 * NegligibleNoise);
    }

    private MapChecker(MapChecker original, RowBlock coordinates)
    {
        (Rows, Float64, _scanning) = (coordinates, true, original._scanning);
        (_imageNoise, NegligibleNoise, Epsilon) = (original._imageNoise, original.NegligibleNoise, original.Epsilon);
    }

    public RowBlock Rows { get; }

    public bool Float64 { get; }

    /// <summary>The ε that was asked for, less the margin for the rounding that a scan ignores.</summary>
    public double Epsilon { get; }

    private double NegligibleNoise { get; }

    /// <summary>The ε of a range once the map is scaled to centre it on 1.</summary>
    public static double CentredEpsilon(RatioRange range) => range.Min > range.Max ? 0 : (range.Max - range.Min) / (range.Max + range.Min);

    /// <summary>A checker of the same rows in other orthonormal coordinates, which leaves the same room for rounding.</summary>
    public MapChecker On(RowBlock coordinates) => new(this, coordinates);

    /// <summary>The range of r, on this machine. Where no two rows differ, it is 1 to 1.</summary>
    public RatioRange Range(Projection map) => Scan(map, new PairQuestions { Worst = 1 }).Range is var r && r.Min <= r.Max ? r : new(1, 1);

    /// <summary>The range with room for any machine's rounding, or null as soon as it is known to be wider than ε allows.</summary>
    public RatioRange? RangeIfHeld(Projection map, bool willCentre)
    {
        bool Fails(PairTally tally) =>
            tally.Range.Min <= tally.Range.Max && !((willCentre ? CentredEpsilon(tally.Range) : tally.Range.Epsilon) <= Epsilon);

        PairTally all = Scan(
            map, new PairQuestions { Worst = 1, ImageNoise = _imageNoise, NegligibleNoise = NegligibleNoise, Hopeless = Fails });
        return Fails(all) || double.IsNaN(all.Range.Min + all.Range.Max) && all.Pairs > all.Duplicates ? null
            : all.Pairs == all.Duplicates ? new RatioRange(1, 1)
            : all.Range;
    }

    public PairTally Scan(Projection map, PairQuestions questions)
    {
        // An earlier map's matrix, and the chunks of its scan.
        long rowBytes = (long)Rows.AllValues.Length / Rows.Count * sizeof(double);
        Garbage.ReleaseArraysOf(rowBytes * Math.Max(map.OutputDimension, Math.Min(Rows.Count, RowSample.MaxRows)));
        return Float64 ? Scan<double>(map, Rows.AllValues, questions) : Scan<float>(map, _floats ??= Floats(), questions);
    }

    private float[] Floats()
    {
        var floats = new float[Rows.AllValues.Length];
        TensorPrimitives.ConvertTruncating<double, float>(Rows.AllValues, floats);
        return floats;
    }

    private PairTally Scan<T>(Projection map, ReadOnlySpan<T> values, PairQuestions questions)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var images = new Scratch<T>((long)Rows.Count * map.OutputDimension);
        var result = new Span<T>(images.Pointer, Rows.Count * map.OutputDimension);
        if (Rows.IsSparse)
        {
            map.Project(new SparseRows<T>(Rows.Sparse.Starts, Rows.Sparse.Columns, values), result, _scanning.Threads);
        }
        else
        {
            map.Project(values, result, _scanning.Threads);
        }

        var sample = new RowSample(Rows.AsSource(), RowSource.Of(images.Pointer, Rows.Count, map.OutputDimension), seed: 0);
        int threads = (int)Math.Min(Workers.Resolve(_scanning.Threads), Math.Max(2, PassingBytes / sample.ChunkBytes));
        return PairScan.Run(sample, questions, _scanning with { Threads = threads });
    }
}
