using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Linden;

/// <summary>The parts of a recipe that come from fitting: the evidence, and a learnt matrix.</summary>
internal static class FitSection
{
    private const long MaxEntries = 1 << 26;

    public static void WriteEvidence(Utf8JsonWriter json, FitEvidence fit)
    {
        json.WriteStartObject("fit");
        json.WriteNumber("target_eps", fit.TargetEpsilon);
        json.WriteNumber("rows", fit.Rows);
        json.WriteNumber("learnt_dim", fit.LearntDimension);
        json.WriteNumber("draws", fit.Draws);
        json.WriteBoolean("checked_in_float64", fit.CheckedInFloat64);
        WriteRange(json, "checked", fit.CheckedRows, fit.Checked);
        WriteRange(json, "trial", fit.TrialRows, fit.Trial);
        WriteRange(json, "guaranteed", fit.Rows, fit.Guaranteed);
        json.WriteEndObject();
    }

    public static FitEvidence ReadEvidence(RecipeFields fit, ProjectionMethod method) => new()
    {
        TargetEpsilon = fit.Number("target_eps"),
        Rows = fit.Whole("rows", 2),
        LearntDimension = (int)fit.Whole("learnt_dim", 0, ProjectionMethods.MaxOutputDimension),
        Draws = fit.Count("draws"),
        CheckedInFloat64 = fit.Flag("checked_in_float64"),
        CheckedRows = fit.Section("checked").Whole("rows", 2),
        Checked = ReadRange(fit.Section("checked")),
        TrialRows = fit.Has("trial") ? fit.Section("trial").Whole("rows", 2) : 0,
        Trial = fit.Has("trial") ? ReadRange(fit.Section("trial")) : null,
        Guaranteed = fit.Has("guaranteed") ? ReadRange(fit.Section("guaranteed")) : null,
        Guarantee = !fit.Has("guaranteed") ? null : method == ProjectionMethod.Fitted ? Guarantee.Exact : method.Guarantee(),
    };

    /// <summary>Each row as little-endian floats in base 64. The fingerprint sees few columns, so a checksum guards them all.</summary>
    public static void WriteMatrix(Utf8JsonWriter json, ReadOnlySpan<double> entries, int width)
    {
        var row = new float[width];
        uint checksum = 0;
        json.WriteStartArray("matrix");
        for (int i = 0; i < entries.Length / width; i++)
        {
            TensorPrimitives.ConvertTruncating<double, float>(entries.Slice(i * row.Length, row.Length), row);
            checksum = Checksum(checksum, row);
            json.WriteBase64StringValue(MemoryMarshal.AsBytes(row.AsSpan()));
        }

        json.WriteEndArray();
        json.WriteNumber("matrix_checksum", checksum);
    }

    public static Projection ReadMatrix(RecipeFields fields, long width, long outputs, ulong seed, int threads) =>
        Projection.FromMatrix(ReadEntries(fields, width, outputs), (int)width, (int)outputs, seed, threads);

    public static AlignedArray<double> ReadEntries(RecipeFields fields, long width, long outputs)
    {
        byte[][] rows = fields.Base64Texts("matrix");
        if (width > MaxEntries / outputs || rows.Length != outputs || rows.Any(row => row.Length != width * sizeof(float)))
        {
            throw fields.Damaged("its \"matrix\" does not have the shape that \"dim\" and \"input_dim\" give");
        }

        var matrix = new AlignedArray<double>(width * outputs);
        uint checksum = 0;
        for (int i = 0; i < outputs; i++)
        {
            Span<float> row = MemoryMarshal.Cast<byte, float>(rows[i].AsSpan());
            checksum = Checksum(checksum, row);
            TensorPrimitives.ConvertTruncating<float, double>(row, matrix.Slice(i * width, row.Length));
        }

        // No sum of floats overflows a double.
        return checksum != fields.Whole("matrix_checksum", 0, uint.MaxValue)
            ? throw fields.Damaged("its \"matrix\" does not match its checksum")
            : double.IsFinite(TensorPrimitives.Sum<double>(matrix.Slice(0, (int)matrix.Length))) ? matrix
            : throw fields.Damaged("its \"matrix\" has a number that is not finite");
    }

    private static uint Checksum(uint checksum, ReadOnlySpan<float> row)
    {
        foreach (uint word in MemoryMarshal.Cast<float, uint>(row))
        {
            checksum = BitOperations.Crc32C(checksum, word);
        }

        return checksum;
    }

    private static void WriteRange(Utf8JsonWriter json, string name, long rows, RatioRange? range)
    {
        if (range is { } known && double.IsFinite(known.Min + known.Max))
        {
            json.WriteStartObject(name);
            json.WriteNumber("rows", rows);
            json.WriteNumber("min_ratio", known.Min);
            json.WriteNumber("max_ratio", known.Max);
            json.WriteEndObject();
        }
    }

    private static RatioRange ReadRange(RecipeFields range) => new(range.Number("min_ratio"), range.Number("max_ratio"));
}
