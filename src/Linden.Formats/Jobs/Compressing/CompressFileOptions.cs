namespace Linden.Formats;

/// <summary>
/// Settings for <see cref="VectorFiles.Compress"/>. Give one of the bytes, the bits, the recall, the ε and a file to use.
/// </summary>
public sealed record CompressFileOptions : JobOptions
{
    /// <summary><c>--bytes</c>: the size of one row's code, its factors included and its id not.</summary>
    public int? Bytes { get; init; }

    /// <summary><c>--bits</c>: the bits for each coordinate, above 0 and at most 8. The factors come on top.</summary>
    public double? Bits { get; init; }

    /// <summary><c>--recall</c>: use the fewest bytes that find this share of the neighbours. See <see cref="Codec.ForRecall"/>.</summary>
    public double? Recall { get; init; }

    /// <summary><c>--queries</c>: the path of the queries that <see cref="Recall"/> is for. By default some of the rows serve.</summary>
    public string? Queries { get; init; }

    /// <summary><c>--top</c>: the neighbours that count for <see cref="Recall"/>. By default 10.</summary>
    public int? Top { get; init; }

    /// <summary><c>--eps</c>: use random codes of the fewest bytes that keep this ε. See <see cref="CodePlan"/>.</summary>
    public double? Epsilon { get; init; }

    /// <summary><c>--using</c>: the path of a .linden file, whose code book is used again.</summary>
    public string? Using { get; init; }

    /// <summary>
    /// <c>--append</c>: add the rows to the output, an existing .linden file, with its code book. No size is needed, and
    /// <see cref="Epsilon"/> replaces the ε that the file must keep.
    /// </summary>
    public bool Append { get; init; }

    /// <summary><c>--metric</c>: what makes a row near. By default l2.</summary>
    public Metric? Metric { get; init; }

    /// <summary><c>--codes</c>: by default a trial picks the better kind, unless another option is only for random codes.</summary>
    public CodeKind? Codes { get; init; }

    /// <summary><c>--method</c>: the rotation of random codes. By default hadamard, and for an ε that of <see cref="CodePlan"/>.</summary>
    public ProjectionMethod? Method { get; init; }

    /// <summary><c>--seed</c>: chooses the rotations and the samples. By default 0.</summary>
    public ulong? Seed { get; init; }

    /// <summary><c>--points</c>: the rows that the promise must cover, and as many queries. By default the input's rows.</summary>
    public long? Points { get; init; }

    /// <summary><c>--failure</c>: the probability allowed that any inner product is off by more. By default 0.01.</summary>
    public double? Failure { get; init; }

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.AtLeast(Bytes, 1);
        OptionChecks.Fraction(Recall);
        OptionChecks.NotEmpty(Queries);
        OptionChecks.AtLeast(Top, 1);
        OptionChecks.Fraction(Epsilon);
        OptionChecks.NotEmpty(Using);
        OptionChecks.Defined(Metric);
        OptionChecks.Defined(Codes);
        OptionChecks.Defined(Method);
        OptionChecks.AtLeast(Points, 1);
        OptionChecks.Fraction(Failure);
    }
}
