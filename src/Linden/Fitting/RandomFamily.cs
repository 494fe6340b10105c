namespace Linden;

/// <summary>Random maps of one method, redrawn until one holds.</summary>
internal sealed class RandomFamily(MapChecker checker, int maxDimension, ProjectionMethod method, int threads)
    : MapFamily(checker, maxDimension)
{
    public override bool Centres => false;

    public override MapShape Shape(int dimension, int attempt, ulong seed) => new(dimension, 0, seed);

    public override Projection Make(MapShape shape) =>
        Projection.Create(method, Checker.Rows.Width, shape.Dimension, shape.Seed, new ProjectionOptions { Threads = threads });

    public override Projection Finish(Projection map, MapShape shape, double factor) => map;

    public override RatioRange? Guaranteed(MapShape shape, long points, double failure)
    {
        Plan plan = Plan.ForDimension(points, Checker.Rows.Width, shape.Dimension, failure, method);
        return double.IsFinite(plan.MaxRatio) ? new RatioRange(plan.MinRatio, plan.MaxRatio) : null;
    }
}
