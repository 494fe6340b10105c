namespace Linden.Formats;

/// <summary>Settings for <see cref="VectorFiles.Project"/>. Give one of the ε, the output dimension and a recipe to use.</summary>
public sealed record ProjectFileOptions : VectorJobOptions
{
    /// <summary><c>--eps</c>: use the fewest dimensions that keep every squared distance within this share.</summary>
    public double? Epsilon { get; init; }

    /// <summary><c>--dim</c>: use this many dimensions.</summary>
    public long? OutputDimension { get; init; }

    /// <summary><c>--using</c>: the path of a recipe, which settles the map.</summary>
    public string? Using { get; init; }

    /// <summary><c>--method</c>: by default the smallest with a proof for an ε, and the fastest for a dimension.</summary>
    public ProjectionMethod? Method { get; init; }

    /// <summary><c>--nonzeros</c>: for the sparse method, the non-zeros in each column.</summary>
    public int? NonZeros { get; init; }

    /// <summary><c>--seed</c>: by default 0.</summary>
    public ulong? Seed { get; init; }

    /// <summary><c>--points</c>: the vectors that the promise must cover, later queries included. By default the input's.</summary>
    public long? Points { get; init; }

    /// <summary><c>--rank</c>: the dimension of a subspace to keep, which implies that promise. By default the number of rows.</summary>
    public long? Rank { get; init; }

    /// <summary><c>--failure</c>: the probability allowed that any pair changes by more. By default 0.01.</summary>
    public double? Failure { get; init; }

    /// <summary><c>--preserve</c>: what the promise is about. By default distances.</summary>
    public Preserve? Preserve { get; init; }

    /// <summary><c>--recipe</c>: where to keep the map. By default beside the output, as OUT.linden.json.</summary>
    public string? RecipePath { get; init; }

    /// <summary><c>--normalize</c>: scale each image to length 1. A zero image stays zero.</summary>
    public bool Normalize { get; init; }

    /// <summary><c>--dtype float16</c> or <c>int8</c>, in place of a precision. int8's scale is the recipe's, or spans the input.</summary>
    public NarrowType NarrowType { get; init; }

    /// <summary>Whether to measure some pairs on the way, for the summary. By default true.</summary>
    public bool SpotCheck { get; init; } = true;

    internal override void Validate()
    {
        base.Validate();
        OptionChecks.Fraction(Epsilon);
        OptionChecks.AtLeast(OutputDimension, 1);
        OptionChecks.NotEmpty(Using);
        OptionChecks.Defined(Method);
        OptionChecks.AtLeast(NonZeros, 1);
        OptionChecks.AtLeast(Points, 2);
        OptionChecks.AtLeast(Rank, 1);
        OptionChecks.Fraction(Failure);
        OptionChecks.Defined(Preserve);
        OptionChecks.NotEmpty(RecipePath);
        OptionChecks.Defined(NarrowType);
        if (Precision is not null && NarrowType != NarrowType.None)
        {
            throw new ArgumentException("Give Precision or NarrowType, not both.");
        }
    }
}
