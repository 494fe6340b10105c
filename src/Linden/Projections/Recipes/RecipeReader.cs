using System.Text;
using System.Text.Json;
using static System.FormattableString;

namespace Linden;

/// <summary>Reads the recipe format, and refuses whatever would not give the map that was saved.</summary>
internal static class RecipeReader
{
    private const int MaxCharacters = 1 << 29;
    private const string WrongFingerprint = "its fingerprint does not match the map that its other fields describe";

    // A smaller orthogonal map is made in a moment, so it need not be checked first.
    private const long MaxUncheckedEntries = 1 << 20;

    public static Recipe Read(Stream stream, string source, int threads)
    {
        try
        {
            using JsonDocument document = Parse(stream, source);
            var fields = new RecipeFields(document.RootElement, source);
            return fields.Has("linden_recipe")
                ? Read(fields, new ProjectionOptions { Threads = threads })
                : throw new InvalidDataException($"{source} is not a Linden recipe: it has no \"linden_recipe\" field.");
        }
        catch (InvalidOperationException)
        {
            // The JSON library finds half of a surrogate pair only when it compares or gives the text.
            throw new InvalidDataException($"{source} is a damaged recipe: it holds text that is not valid Unicode.");
        }
    }

    private static JsonDocument Parse(Stream stream, string source)
    {
        // The reader follows a byte-order mark, since editors and shells add them and change the encoding.
        using var reader = new StreamReader(stream);
        var text = new StringBuilder();
        var buffer = new char[1 << 14];
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            if (text.Length == 0 && buffer.AsSpan(0, count).TrimStart() is not ['{', ..])
            {
                throw new InvalidDataException($"{source} is not a Linden recipe: it does not begin as a JSON object.");
            }

            if (text.Append(buffer, 0, count).Length > MaxCharacters)
            {
                throw new InvalidDataException(Invariant($"{source} is not a Linden recipe: it is over {MaxCharacters >> 20} MB."));
            }
        }

        try
        {
            return JsonDocument.Parse(text.ToString(), RecipeFields.Parsing);
        }
        catch (JsonException error)
        {
            string place = error.LineNumber is { } line ? Invariant($"at line {line + 1}") : "(a field occurs twice)";
            throw new InvalidDataException($"{source} is a damaged recipe: its JSON is broken or cut short {place}.", error);
        }
    }

    private static Recipe Read(RecipeFields fields, ProjectionOptions options)
    {
        long version = fields.Whole("linden_recipe", 1);
        if (version > RecipeWriter.FormatVersion)
        {
            throw fields.Newer(Invariant($"recipe format {version}"));
        }

        RecipeInput input = fields.Has("input") ? ReadInput(fields.Section("input")) : new RecipeInput();
        double[] fingerprint = fields.Numbers("fingerprint");
        Projection projection = ReadProjection(fields, fingerprint, options);
        if (!Fingerprint.Matches(projection.Map, fingerprint))
        {
            throw fields.Damaged(WrongFingerprint);
        }

        bool learnt = projection.Method == ProjectionMethod.Fitted;
        if (projection.NeighbourEvidence is null && (learnt || fields.Has("fit")))
        {
            projection = projection.With(FitSection.ReadEvidence(fields.Section("fit"), projection.Method));
        }

        Plan? plan = fields.Has("plan") && !learnt ? ReadPlan(fields.Section("plan"), projection) : null;
        return new Recipe(projection.WithOutput(OutputSection.Read(fields))) { Input = input, Plan = plan };
    }

    private static Projection ReadProjection(RecipeFields fields, double[] fingerprint, ProjectionOptions options)
    {
        string name = fields.Text("method");
        if (!ProjectionMethods.TryParse(name, out ProjectionMethod method))
        {
            throw fields.Newer($"the method \"{JsonEncodedText.Encode(name[..Math.Min(name.Length, 40)])}\"");
        }

        long definition = fields.Whole("definition", 1);
        if (definition > RecipeWriter.Definition)
        {
            throw fields.Newer(Invariant($"definition {definition} of the {name} method"));
        }

        ulong seed = fields.Seed();
        long inputDimension = fields.Whole("input_dim", 1), outputDimension = fields.Whole("dim", 1);
        if (method == ProjectionMethod.Fitted)
        {
            return fields.Has(NeighbourSection.Name)
                ? NeighbourSection.Read(fields, inputDimension, outputDimension, seed, options.Threads)
                : FitSection.ReadMatrix(fields, inputDimension, outputDimension, seed, options.Threads);
        }

        if (method.Definition().TakesNonZeros)
        {
            options = options with { NonZeros = (int)fields.Whole("nonzeros", 1, ProjectionMethods.MaxOutputDimension) };
        }

        return method.Refusal(inputDimension, outputDimension, options.NonZeros) is { } refusal ? throw fields.Damaged(refusal)
            : method == ProjectionMethod.Orthogonal && inputDimension * outputDimension > MaxUncheckedEntries
                && !Fingerprint.MayMatchOrthogonal((int)inputDimension, (int)outputDimension, seed, fingerprint)
                ? throw fields.Damaged(WrongFingerprint)
            : Projection.Create(method, inputDimension, outputDimension, seed, options);
    }

    public static RecipeInput ReadInput(RecipeFields input) => new()
    {
        Columns = input.Has("columns") ? input.Texts("columns") : null,
        ArrayName = input.Has("array") ? input.Text("array") : null,
        IndexBase = input.Has("index_base") ? (int)input.Whole("index_base", 0, 1) : null,
        Transposed = input.Flag("transposed"),
    };

    private static Plan ReadPlan(RecipeFields plan, Projection projection)
    {
        Preserve preserve = !plan.Has("preserve") ? Preserve.Distances
            : PreserveNames.TryParse(plan.Text("preserve"), out Preserve named) ? named
            : throw plan.Newer("a kind of \"preserve\"");
        int? nonZeros = plan.Has("nonzeros") && projection.NonZeros is not null
            ? (int)plan.Whole("nonzeros", 1, projection.OutputDimension)
            : null;
        double failure = plan.Number("failure") is > 0 and < 1 and double chance
            ? chance
            : throw plan.Damaged("\"failure\" must be between 0 and 1");
        (long width, long dimension) = (projection.InputDimension, projection.OutputDimension);
        if (preserve == Preserve.Subspace && SubspaceBound.Refusal(projection.Method, dimension, projection.NonZeros) is not null)
        {
            throw plan.Damaged("its map has no plan for a subspace");
        }

        long points = plan.Whole("points", preserve == Preserve.Subspace ? 1 : 2);
        Plan bought = Plan.ForDimension(points, width, dimension, failure, projection.Method, preserve, nonZeros);
        return plan.Has("eps")
            ? bought.WithEpsilon(plan.Number("eps")) ?? throw plan.Damaged("its map does not hold the \"eps\" of its plan")
            : bought;
    }
}
