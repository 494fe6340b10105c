using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace Linden;

/// <summary>Writes the recipe format, which docs/recipes.md describes.</summary>
internal static class RecipeWriter
{
    /// <summary>The newest format. A recipe is written in the oldest that holds it, so that older versions can read it.</summary>
    public const int FormatVersion = 2;

    /// <summary>Every method is at its first definition. A better one gets the next number, and the old one stays.</summary>
    public const int Definition = 1;

    /// <summary>Gives out the text piece by piece, since a learnt matrix can run to hundreds of megabytes.</summary>
    public static void Write(Recipe recipe, Action<ReadOnlySpan<byte>> write)
    {
        Projection projection = recipe.Projection;
        if (recipe.Plan is { } plan && (plan.Method, plan.InputDimension, plan.OutputDimension, plan.NonZeros)
            != (projection.Method, projection.InputDimension, projection.OutputDimension, projection.NonZeros))
        {
            throw new InvalidOperationException("The recipe's plan is for another method or shape than its map.");
        }

        using (var json = new Utf8JsonWriter(new PassingBuffer(write), new JsonWriterOptions { Indented = true, NewLine = "\n" }))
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

        write("\n"u8);
    }

    /// <summary>The size of the recipe's file.</summary>
    public static long Bytes(Recipe recipe)
    {
        long bytes = 0;
        Write(recipe, piece => bytes += piece.Length);
        return bytes;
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

    /// <summary>A buffer that passes on whatever is written to it, and keeps nothing.</summary>
    private sealed class PassingBuffer(Action<ReadOnlySpan<byte>> write) : IBufferWriter<byte>
    {
        private byte[] _bytes = new byte[1 << 16];

        public void Advance(int count) => write(_bytes.AsSpan(0, count));

        public Memory<byte> GetMemory(int sizeHint = 0) => _bytes.Length < sizeHint ? _bytes = new byte[sizeHint] : _bytes;

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
