namespace Linden;

/// <summary>A kind of map to search in: its dimension, how many of those are learnt, and the seed of the rest.</summary>
internal readonly record struct MapShape(int Dimension, int Learnt, ulong Seed, bool Refined = false)
{
    /// <summary>The shape that is drawn. Refining starts with a random part, which leaves only the tails of r to mend.</summary>
    public MapShape Start => Refined ? new(Dimension, Dimension * 2 / 3, Seed) : this;
}

/// <summary>The maps that a fit draws from.</summary>
internal abstract class MapFamily(MapChecker checker, int maxDimension)
{
    /// <summary>Checks the maps that <see cref="Make"/> gives.</summary>
    public MapChecker Checker { get; } = checker;

    /// <summary>Checks the maps that <see cref="Finish"/> gives, on the rows as they were read.</summary>
    public virtual MapChecker Original => Checker;

    /// <summary>A dimension at which a draw almost certainly holds.</summary>
    public int MaxDimension { get; } = maxDimension;

    /// <summary>Whether a map is scaled, once its range is known, to centre that on 1.</summary>
    public abstract bool Centres { get; }

    /// <summary>The shape for the given attempt at a dimension.</summary>
    public abstract MapShape Shape(int dimension, int attempt, ulong seed);

    public abstract Projection Make(MapShape shape);

    /// <summary>A map of this shape as it will be stored, with r multiplied by a factor if the family <see cref="Centres"/>.</summary>
    public abstract Projection Finish(Projection map, MapShape shape, double factor);

    /// <summary>The range of r for new points at the given probability of failure, before centring; null if there is none.</summary>
    public abstract RatioRange? Guaranteed(MapShape shape, long points, double failure);
}
