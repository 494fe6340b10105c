namespace Linden;

/// <summary>A kind of map to search in: its dimension, how many of those are learnt, and the seed of the rest.</summary>
internal readonly record struct MapShape(int Dimension, int Learnt, ulong Seed, bool Refined = false);

/// <summary>The maps that a fit draws from.</summary>
internal abstract class MapFamily(MapChecker checker, int maxDimension)
{
    public MapChecker Checker { get; } = checker;

    /// <summary>A dimension at which a draw almost certainly holds.</summary>
    public int MaxDimension { get; } = maxDimension;

    /// <summary>Whether a map is scaled, once its range is known, to centre that on 1.</summary>
    public abstract bool Centres { get; }

    /// <summary>The shape for the given attempt at a dimension.</summary>
    public abstract MapShape Shape(int dimension, int attempt, ulong seed);

    public abstract Projection Make(MapShape shape);

    /// <summary>The range of r for new points at the given probability of failure, before centring; null if there is none.</summary>
    public abstract RatioRange? Guaranteed(MapShape shape, long points, double failure);
}
