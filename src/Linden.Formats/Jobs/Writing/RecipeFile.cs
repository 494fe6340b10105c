using System.Text.Json;

namespace Linden.Formats;

/// <summary>Recipes as the commands meet them: telling one from data, loading it, and describing it.</summary>
internal static class RecipeFile
{
    public static bool Recognises(Source source) =>
        source.Head.TrimStart("\uFEFF \t\r\n"u8) is [(byte)'{', .. var members] && members.IndexOf("\"linden_recipe\""u8) >= 0;

    public static Recipe Load(string path, Job job)
    {
        Source.RequireFile(path);
        job.Begin("Making the map", total: null, "step");
        try
        {
            return Recipe.Load(path, job.Threads);
        }
        catch (InvalidDataException error) when (File.Exists(Destination.RecipeBeside(path)))
        {
            throw new InvalidDataException($"{error.Message} Its recipe is {Destination.RecipeBeside(path)}.", error);
        }
    }

    public static void Write(Recipe recipe, OutputFile file)
    {
        long position = 0;
        RecipeWriter.Write(recipe, piece =>
        {
            file.Write(position, piece);
            position += piece.Length;
        });
    }

    /// <summary>The output form in the recipe beside a file of this width and type, without making its map; null if none fits.</summary>
    public static OutputForm? FormBeside(string path, long width, string storedType) => Beside<OutputForm?>(path, width, fields =>
        OutputSection.Read(fields) is { IsPlain: false } form
        && (storedType == "text" || (OutputWording.TypeName(form) ?? (storedType == "float32" ? "float32" : "float64")) == storedType)
            ? form
            : null);

    /// <summary>The metric for which the map that made a file was learnt; null if no recipe beside it says.</summary>
    public static Metric? MetricBeside(string path, long width) =>
        Beside<Metric?>(path, width, fields => fields.Has("neighbours") ? fields.Section("neighbours").Metric() : null);

    public static void RequireWidth(VectorReader reader, ReadOptions reading, Projection map, string? recipe)
    {
        if (reader.InputDimension != map.InputDimension)
        {
            string hint = reader.InputDimension == map.OutputDimension ? " If they are projected already, give the originals instead."
                : reader.Rows != map.InputDimension ? ""
                : reading.Transpose ? " Its columns were taken as the vectors; '--transpose false' takes its rows."
                : " If its columns are the vectors, give --transpose.";
            throw reader.Source.Invalid($"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but the recipe {recipe} is for {map.InputDimension:N0}.{hint}");
        }
    }

    public static JsonFields AddMap(JsonFields fields, Projection map, Plan? plan) =>
        OutputWording.Add(map.AddShape(fields), map.Output)
            .Add("preserve", plan?.Preserve.Name())
            .Add("eps", plan?.Epsilon)
            .Add("min_ratio", plan?.MinRatio)
            .Add("max_ratio", plan?.MaxRatio)
            .Add("points", plan?.Points)
            .Add("rank", plan?.Rank)
            .Add("failure", plan?.Failure)
            .Add("guarantee", plan is { Epsilon: not double.NaN } ? Wording.Name(plan.Guarantee) : null)
            .AddObject("fit", map.Evidence, (inner, _) => FitWording.AddEvidence(inner, map))
            .AddObject("neighbours", map.NeighbourEvidence, (inner, known) => NeighbourWording.AddEvidence(inner, known!));

    /// <summary>"seed 0", "seed 0, 64 non-zeros a column", or "seed 0, 140 dimensions learnt".</summary>
    public static string Parameters(Projection map) =>
        $"seed {map.Seed}" + (map.NonZeros is { } count ? $", {Wording.Count(count, "non-zero")} a column" : "")
        + ((map.Evidence?.LearntDimension ?? map.NeighbourEvidence?.LearntDimension) is > 0 and int learnt
            ? $", {Wording.Count(learnt, "dimension")} learnt" : "");

    /// <summary>All that is known of a map: a fitted one's evidence, or what its plan promises.</summary>
    public static IEnumerable<string> Standing(Projection map, Plan? plan, bool withScope) =>
        map.NeighbourEvidence is { } neighbours ? NeighbourWording.Lines(neighbours, map.Output)
        : map.Evidence is null ? Promise(plan, withScope)
        : FitWording.Lines(map);

    /// <summary>The condition that rounding puts on <see cref="Standing"/>, which a summary gives after its next command.</summary>
    public static IEnumerable<string> Rounding(Projection map, Plan? plan, bool inFloat32 = true) =>
        map is { Evidence: null, Output.NarrowType: NarrowType.None } && plan is { Epsilon: not double.NaN }
            ? PlanWording.RoundingCondition(plan, inFloat32)
            : [];

    /// <summary>What a map's plan promises, and with <paramref name="withScope"/>, for how many points.</summary>
    private static string[] Promise(Plan? plan, bool withScope) => plan switch
    {
        null => [],
        { Epsilon: double.NaN } => [PlanAdvice.NoPromise(plan)],
        { Rank: { } rank } => [$"{PlanWording.Promise(plan)} That covers one subspace of rank {rank:N0}.", PlanWording.Chance(plan)],
        _ => [PlanWording.Promise(plan) + (withScope ? $" That covers {plan.Points:N0} points in all." : ""), PlanWording.Chance(plan)],
    };

    private static T? Beside<T>(string path, long width, Func<RecipeFields, T> read)
    {
        string beside = Destination.RecipeBeside(path);
        try
        {
            using JsonDocument? document = File.Exists(beside) ? JsonDocument.Parse(File.ReadAllText(beside)) : null;
            var fields = new RecipeFields(document?.RootElement ?? default, beside);
            return document is not null && fields.Whole("dim", 1) == width ? read(fields) : default;
        }
        catch (Exception error) when (error is JsonException or InvalidDataException or InvalidOperationException or IOException
            or UnauthorizedAccessException)
        {
            // The file was asked about, not its recipe.
            return default;
        }
    }
}
