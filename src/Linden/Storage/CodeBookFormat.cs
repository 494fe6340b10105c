using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Linden;

/// <summary>
/// How a file's rows were read, so that queries and later rows can be read alike, and restored rows get their names back.
/// </summary>
/// <param name="Input">The names of the dimensions, and the like.</param>
/// <param name="IdColumn">The name of the ids' column.</param>
/// <param name="IdType">Its type, in the words of whatever read it.</param>
internal sealed record CodeOrigin(RecipeInput Input, string? IdColumn = null, string? IdType = null)
{
    public static CodeOrigin Unknown { get; } = new(new RecipeInput());

    /// <summary>Whether the type is "integer", or one of a fixed size such as "uint16".</summary>
    public bool HasIntegerIds => IdType?.TrimStart('u').StartsWith("int", StringComparison.Ordinal) == true;

    /// <summary>How a saved index searched these codes, so that opening it need not tune again.</summary>
    public SearchTuning? Tuning { get; init; }
}

/// <summary>
/// A code book as a file holds it: the length of a JSON object, that object, and for learnt codes the centre and the rotation.
/// </summary>
internal static class CodeBookFormat
{
    private const int MaxRuns = 64;

    public static byte[] Write(CodeBook book, CodeOrigin origin)
    {
        var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            Describe(json, book, origin);
        }

        int start = Sizes.RoundUp(sizeof(int) + (int)text.Length, CodeFileHeader.Alignment);
        byte[] bytes = new byte[Sizes.RoundUp(start + NumberBytes(book.IsLearnt, book.Width, book.Layout), CodeFileHeader.Alignment)];
        MemoryMarshal.Write(bytes, (int)text.Length);
        text.GetBuffer().AsSpan(0, (int)text.Length).CopyTo(bytes.AsSpan(sizeof(int)));
        if (book.IsLearnt)
        {
            MemoryMarshal.AsBytes(book.Centre.AsSpan()).CopyTo(bytes.AsSpan(start));
            Span<float> matrix = MemoryMarshal.Cast<byte, float>(bytes.AsSpan(start + (book.Width * sizeof(double))));
            TensorPrimitives.ConvertTruncating(((StoredMap)book.Rotation).Entries, matrix);
        }

        return bytes;
    }

    /// <summary>Allocates nothing that the bytes do not bear out.</summary>
    public static (CodeBook Book, CodeOrigin Origin) Read(ReadOnlySpan<byte> bytes, string name)
    {
        int length = MemoryMarshal.Read<int>(bytes);
        try
        {
            using JsonDocument json = JsonDocument.Parse(
                length > 0 && length <= bytes.Length - sizeof(int)
                    ? bytes.Slice(sizeof(int), length).ToArray()
                    : throw new JsonException(),
                RecipeFields.Parsing);
            var fields = new RecipeFields(json.RootElement, name, ".linden file");
            var origin = new CodeOrigin(
                RecipeReader.ReadInput(fields.Section("input")),
                fields.Has("id_column") ? fields.Text("id_column") : null,
                fields.Has("id_type") ? fields.Text("id_type") : null)
            {
                Tuning = fields.Has("search") ? SearchTuning.Read(fields.Section("search")) : null,
            };
            return (ReadBook(fields, bytes[Sizes.RoundUp(sizeof(int) + length, CodeFileHeader.Alignment)..]), origin);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw CodeFileHeader.Damaged(name, "its code book is not a JSON object with distinct fields");
        }
    }

    private static long NumberBytes(bool isLearnt, long width, CodeLayout layout) =>
        isLearnt ? (width * sizeof(double)) + (width * layout.Coordinates * sizeof(float)) : 0;

    private static void Describe(Utf8JsonWriter json, CodeBook book, CodeOrigin origin)
    {
        json.WriteStartObject();
        json.WriteString("codes", book.IsLearnt ? "learnt" : "random");
        json.WriteString("metric", Wording.Name(book.Metric));
        json.WriteNumber("input_dim", book.Width);
        json.WriteNumber("bytes", book.Layout.Bytes);
        json.WriteNumber("factor_bytes", book.Layout.FactorBytes);
        json.WriteString("seed", FormattableString.Invariant($"{book.Seed}"));
        json.WriteString("method", book.Method?.Name());
        json.WriteNumber("gain", (double)book.Layout.Gain);
        json.WriteNumber("rest_affinity", (double)book.Layout.RestAffinity);
        if (book.IsLearnt)
        {
            json.WriteNumber("unusual_error", book.UnusualError);
        }

        json.WriteStartArray("runs");
        foreach (CodeRun run in book.Layout.Runs)
        {
            json.WriteStartObject();
            json.WriteNumber("count", run.Count);
            json.WriteNumber("bits", run.Bits);
            json.WriteNumber("spread", (double)run.Spread);
            json.WriteNumber("affinity", (double)run.Affinity);
            json.WriteStartArray("coarse");
            Array.ForEach(run.CoarseWeights, weight => json.WriteNumberValue((double)weight));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        RecipeWriter.WriteInput(json, origin.Input);
        json.WriteString("id_column", origin.IdColumn);
        json.WriteString("id_type", origin.IdType);
        origin.Tuning?.Write(json);
        json.WriteEndObject();
    }

    private static CodeBook ReadBook(RecipeFields fields, ReadOnlySpan<byte> numbers)
    {
        int width = (int)fields.Whole("input_dim", 1, CodeSizes.MaxInputDimension);
        (Metric metric, ulong seed) = (fields.Metric(), fields.Seed());
        bool isLearnt = fields.Text("codes") switch { "learnt" => true, "random" => false, _ => throw fields.Newer("a kind of codes") };
        CodeLayout layout = ReadLayout(fields, width);
        if (numbers.Length != Sizes.RoundUp(NumberBytes(isLearnt, width, layout), CodeFileHeader.Alignment))
        {
            throw fields.Damaged("its code book has the wrong size");
        }

        if (!isLearnt)
        {
            return !ProjectionMethods.TryParse(fields.Text("method"), out ProjectionMethod method)
                || method is not (ProjectionMethod.Hadamard or ProjectionMethod.Orthogonal) ? throw fields.Newer("a rotation")
                : CodeSizes.IsTooLarge(method, width) ? throw fields.Damaged("its orthogonal rotation is wider than codes allow")
                : new CodeBook(metric, width, layout, seed, method);
        }

        double[] centre = [.. MemoryMarshal.Cast<byte, double>(numbers)[..width]];
        ReadOnlySpan<float> stored = MemoryMarshal.Cast<byte, float>(numbers[(width * sizeof(double))..])[..(width * layout.Coordinates)];
        var matrix = new AlignedArray<double>(stored.Length);
        if (!Widen(stored, matrix.Slice(0, stored.Length)) || !Array.TrueForAll(centre, value => Math.Abs(value) <= RowPlacement.MaxLength))
        {
            throw fields.Damaged("its code book has numbers out of range");
        }

        var rotation = new StoredMap(matrix, width, layout.Coordinates, orthogonal: false, ProjectionOptions.Default);
        return new CodeBook(metric, layout, seed, centre, rotation) { UnusualError = fields.Number("unusual_error", 0, double.MaxValue) };
    }

    private static CodeLayout ReadLayout(RecipeFields fields, int width)
    {
        // The limits hold for the float that is kept, or a book could be read and not read again once saved.
        float Size(string name, double value) =>
            (float)value is > 1e-9f and < 1e9f and float size ? size : throw fields.Damaged($"\"{name}\" is out of range");
        float Read(RecipeFields from, string name) => Size(name, from.Number(name));

        int bytes = (int)fields.Whole("bytes", CodeSizes.MinBytes, CodeSizes.MaxBytes(width));
        int factorBytes = (int)fields.Whole("factor_bytes", CodeLayout.ScanFactorBytes, CodeLayout.ScanFactorBytes + 1);
        CodeRun[] runs = Array.ConvertAll(fields.Sections("runs"), run => new CodeRun(
            (int)run.Whole("count", 1, width),
            (int)run.Whole("bits", 1, Quantiser.MaxBits),
            Read(run, "spread"),
            Read(run, "affinity"),
            Array.ConvertAll(run.Numbers("coarse"), weight => Size("coarse", weight))));
        CodeLayout? layout = runs.Length is > 0 and <= MaxRuns && Array.TrueForAll(runs, run => run.CoarseWeights.Length <= run.Bits)
            ? new CodeLayout(runs, bytes, factorBytes, Read(fields, "gain")) { RestAffinity = Read(fields, "rest_affinity") }
            : null;
        return layout?.Coordinates <= width && layout.CoarseBytes <= CodeLayout.MaxCoarseBytes
            && runs.Sum(run => run.Count * run.Bits) <= 8 * layout.PlaneBytes
            ? layout
            : throw fields.Damaged("its runs do not fit its codes");
    }

    /// <summary>Returns whether the entries can be those of rows of length 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool Widen(ReadOnlySpan<float> entries, Span<double> wide)
    {
        bool fits = true;
        for (int i = 0; i < entries.Length; i++)
        {
            wide[i] = entries[i];
            fits &= Math.Abs(entries[i]) <= 1.001f;
        }

        return fits;
    }
}
