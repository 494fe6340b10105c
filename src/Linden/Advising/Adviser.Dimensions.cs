namespace Linden;

/// <content>The choices that give fewer dimensions.</content>
internal sealed partial class Adviser
{
    private const int MaxUnansweredWidth = 1024;

    private AdviceAnswer? FewestDimensions()
    {
        Begin("fewest dimensions");
        var fit = new NeighbourFit(_whole.Trial, _options.Seed, _run);
        AdviceAnswer? best = Fitted(fit);
        int widest = (int)(best?.Point.OutputDimension ?? Math.Clamp(_rows.Width * 3 / 4, 1, MaxUnansweredWidth));
        int[] widths = [.. new[] { widest / 8, widest / 4, widest / 2, widest }.Where(width => width > 0)];

        // The cheaper trial has queries of its own, which must take no part in the learning either.
        Begin(AdviceCurve.NameOf(AdviceChoice.PrincipalDirections));
        fit = _cheap == _whole ? fit : new NeighbourFit(_cheap.Trial, _options.Seed, _run);
        foreach (int width in widths.Where(width => width != best?.Point.OutputDimension && width <= fit.MaxDimension).Reverse())
        {
            Keep(_cheap.Point(AdviceChoice.PrincipalDirections, width, fit.Best(width).Estimate));
        }

        Begin("other maps");
        ProjectionMethod method = _rows.IsSparse ? ProjectionMethod.Sparse : ProjectionMethod.Hadamard;
        Projection RandomMap(int width) => Projection.Create(method, _rows.Width, width, _options.Seed, new() { Threads = _run.Threads });
        if (Narrowest(widths, best, (trial, width) => trial.RandomlyMapped(RandomMap(width), fit)) is { } random
            && random.OutputDimension != best?.Point.OutputDimension)
        {
            best = Answer(random) with { Commands = _commands.Project(RandomMap((int)random.OutputDimension!)) };
        }

        // Cutting needs no map, so it wins a tie.
        return !_rows.IsSparse && Narrowest(widths, best, (trial, width) => trial.Truncated(width)) is { } cut ? Answer(cut) : best;
    }

    private AdviceAnswer? Fitted(NeighbourFit fit)
    {
        if (fit.MaxDimension == 0)
        {
            return null;
        }

        MeasuredMap found = fit.Narrowest(_options.Recall);
        AdvicePoint point = Keep(_whole.Point(AdviceChoice.PrincipalDirections, found.Dimension, found.Estimate));
        return Reaches(point) && found.Dimension < _rows.Width
            ? Answer(point) with { Commands = _commands.Fit(), MapBytes = RecipeWriter.Bytes(new(fit.Make(found, _options.Recall))) }
            : null;
    }

    /// <summary>Measures a choice's curve, and returns its narrowest point that reaches the recall, unless the best is narrower.</summary>
    private AdvicePoint? Narrowest(int[] widths, AdviceAnswer? best, Func<ChoiceTrial, int, AdvicePoint> measure)
    {
        AdvicePoint[] curve = Array.ConvertAll(widths, width => Keep(measure(_cheap, width)));
        int high = (int)Math.Min(widths[^1], best?.Point.OutputDimension ?? _rows.Width - 1);
        int low = (int)(curve.LastOrDefault(point => !MayReach(point))?.OutputDimension ?? 0);
        if (low >= high || (measure(_whole, high) is var found && !Reaches(found)))
        {
            return null;
        }

        // To about 2%, as the other searches go.
        while (high - low > 1 + (high / 50))
        {
            int middle = (low + high) / 2;
            AdvicePoint point = measure(_whole, middle);
            (low, high, found) = Reaches(point) ? (low, middle, point) : (middle, high, found);
        }

        return Keep(found);
    }
}
