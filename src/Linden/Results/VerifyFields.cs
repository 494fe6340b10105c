namespace Linden;

/// <summary>What verify prints under --json.</summary>
internal static class VerifyFields
{
    private static readonly double[] Probabilities = [0.001, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 0.999];

    public static JsonFields Add(JsonFields fields, VerifyFindings findings)
    {
        Verification result = findings.Result;
        return fields
            .Add("rows", result.Rows)
            .Add("input_dim", findings.InputDimension)
            .Add("dim", findings.Dimension)
            .Add("pairs", result.Pairs)
            .Add("duplicate_pairs", result.DuplicatePairs)
            .Add("split_duplicate_pairs", result.SplitDuplicatePairs)
            .Add("exhaustive", result.Exhaustive)
            .Add("min_ratio", result.MinRatio)
            .Add("max_ratio", result.MaxRatio)
            .Add("eps", result.Epsilon)
            .Add("distortion", result.Distortion)
            .Add("target_eps", findings.Epsilon)
            .Add("violations", result.Violations)
            .Add("holds", result.Holds)
            .AddObject("quantiles", result, (inner, of) => Array.ForEach(Probabilities, p => inner.Add($"{p}", of.Quantile(p))))
            .Add("quantile_error", result.QuantileError)
            .Add("inner_product_error", result.InnerProductError)
            .Add("cosine_error", result.CosineError)
            .Add("sampled_angles", (long)result.SampledAngles)
            .Add("max_angle_error_degrees", result.MaxAngleErrorDegrees)
            .Add("mean_angle_error_degrees", result.MeanAngleErrorDegrees)
            .Add("metric", Wording.Name(result.Metric))
            .Add("recall_queries", (long)result.RecallQueries)
            .Add("recall_at_10", result.RecallAt10)
            .AddList("most_shrunk", result.MostShrunk, AddPair)
            .AddList("most_stretched", result.MostStretched, AddPair)
            .AddObject("worst_split_duplicate", result.WorstSplitDuplicate, (inner, pair) => AddPair(inner, pair!.Value))
            .AddObject("worst_rounded_pair", result.WorstRoundedPair, (inner, pair) => AddPair(inner, pair!.Value));

        void AddPair(JsonFields inner, PairRatio pair) => inner
            .Add("first", pair.First)
            .Add("second", pair.Second)
            .Add("first_id", findings.IdOf(pair.First))
            .Add("second_id", findings.IdOf(pair.Second))
            .Add("distance", pair.Distance)
            .Add("projected_distance", pair.ProjectedDistance)
            .Add("ratio", pair.Ratio);
    }
}
