using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Linden;

/// <summary>Writes the recipe format, which docs/recipes.md describes.</summary>
internal static class RecipeWriter
{
    /// <summary>The newest format. A recipe is written in the oldest that holds it, so that older versions can read it.</summary>
    public const int FormatVersion = 2;

    /// <summary>Every method is at its first definition. A better one gets the next number, and the old one stays.</summary>
    public const int Definition = 1;

    public static string Write(Recipe recipe)
    {
        Projection projection = recipe.Projection;
        if (recipe.Plan is { } plan && (plan.Method, plan.InputDimension, plan.OutputDimension, plan.NonZeros)
            != (projection.Method, projection.InputDimension, projection.OutputDimension, projection.NonZeros))
        {
            throw new InvalidOperationException("The recipe's plan is for another method or shape than its map.");
        }

        var text = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(text, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("linden_recipe", FormatOf(recipe));
            json.WriteString("method", projection.Method.Name());
            json.WriteNumber("definition", Definition);
            json.WriteNumber("input_dim", projection.InputDimension);
            json.WriteNumber("dim", projection.OutputDimension);
            if (projection.NonZeros is { } nonZeros)
            {
                json.WriteNumber("nonzeros", nonZeros);
            }

            // Many JSON readers round numbers above 2^53.
            json.WriteString("seed", projection.Seed.ToString(CultureInfo.InvariantCulture));
            WritePlan(json, recipe.Plan);
            if (projection.Evidence is { } evidence)
            {
                FitSection.WriteEvidence(json, evidence);
            }

            WriteInput(json, recipe.Input);
            OutputSection.Write(json, projection.Output);
            json.WriteStartArray("fingerprint");
            foreach (double sum in Fingerprint.Of(projection.Map))
            {
                json.WriteNumberValue(sum);
            }

            json.WriteEndArray();
            if (projection.NeighbourEvidence is not null)
            {
                NeighbourSection.Write(json, projection);
            }
            else if (projection.Method == ProjectionMethod.Fitted)
            {
                FitSection.WriteMatrix(json, ((StoredMap)projection.Map).Entries, (int)projection.InputDimension);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(text.WrittenSpan) + "\n";
    }

    /// <summary>Format 2 is for whatever a reader of format 1 would pass over, and so give other numbers or claims.</summary>
    private static int FormatOf(Recipe recipe) => recipe switch
    {
        { Projection.Output.IsPlain: false } => 2,
        { Projection.NeighbourEvidence: not null } => NeighbourSection.FormatVersion,
        _ => 1,
    };

    private static void WritePlan(Utf8JsonWriter json, Plan? plan)
    {
        if (plan is null)
        {
            return;
        }

        json.WriteStartObject("plan");
        json.WriteNumber("points", plan.Points);
        if (!double.IsNaN(plan.Epsilon))
        {
            json.WriteNumber("eps", plan.Epsilon);
        }

        json.WriteNumber("failure", plan.Failure);
        json.WriteString("preserve", plan.Preserve.Name());
        if (plan.AskedNonZeros is { } nonZeros)
        {
            json.WriteNumber("nonzeros", nonZeros);
        }

        json.WriteEndObject();
    }

    public static void WriteInput(Utf8JsonWriter json, RecipeInput input)
    {
        json.WriteStartObject("input");
        if (input.Columns is not null)
        {
            json.WriteStartArray("columns");
            foreach (string column in input.Columns)
            {
                json.WriteStringValue(column);
            }

            json.WriteEndArray();
        }

        if (input.ArrayName is not null)
        {
            json.WriteString("array", input.ArrayName);
        }

        if (input.IndexBase is { } indexBase)
        {
            json.WriteNumber("index_base", indexBase);
        }

        json.WriteBoolean("transposed", input.Transposed);
        json.WriteEndObject();
    }
}
