using System.Runtime.InteropServices;
using System.Text.Json;

namespace Linden;

/// <summary>The parts of a recipe whose map was learnt for neighbours: the evidence, and a matrix over listed columns.</summary>
internal static class NeighbourSection
{
    public const string Name = "neighbours";

    /// <summary>The first format that has these parts.</summary>
    public const int FormatVersion = 2;

    public static void Write(Utf8JsonWriter json, Projection projection)
    {
        NeighbourEvidence evidence = projection.NeighbourEvidence!;
        json.WriteStartObject(Name);
        json.WriteString("metric", Wording.Name(evidence.Metric));
        json.WriteNumber("top", evidence.Top);
        if (evidence.TargetRecall is { } target)
        {
            json.WriteNumber("target_recall", target);
        }

        json.WriteNumber("recall", evidence.Recall);
        json.WriteNumber("standard_error", evidence.StandardError);
        json.WriteNumber("queries", evidence.Queries);
        json.WriteNumber("rows", evidence.Rows);
        json.WriteNumber("searched_rows", evidence.SearchedRows);
        json.WriteNumber("learnt_dim", evidence.LearntDimension);
        json.WriteEndObject();
        if (projection.Map is not ListedColumnsMap map)
        {
            FitSection.WriteMatrix(json, ((StoredMap)projection.Map).Entries, (int)projection.InputDimension);
            return;
        }

        json.WriteStartObject("listed");
        json.WriteNumber("random_dim", map.RandomDimension);
        json.WriteStartArray("columns");
        json.WriteBase64StringValue(MemoryMarshal.AsBytes(map.Listed));
        json.WriteEndArray();
        json.WriteNumber("columns_checksum", Checksum(map.Listed, map.RandomDimension));
        FitSection.WriteMatrix(json, map.Images, map.OutputDimension);
        json.WriteEndObject();
    }

    public static Projection Read(RecipeFields fields, long width, long outputs, ulong seed, int threads)
    {
        Projection map = fields.Has("listed")
            ? ReadListed(fields.Section("listed"), width, outputs, seed)
            : FitSection.ReadMatrix(fields, width, outputs, seed, threads);
        RecipeFields section = fields.Section(Name);
        return map.With(new NeighbourEvidence
        {
            Metric = section.Metric(),
            Top = section.Count("top"),
            TargetRecall = section.Has("target_recall") ? section.Number("target_recall", 0, 1) : null,
            Recall = section.Number("recall", 0, 1),
            StandardError = section.Number("standard_error", 0, 1),
            Queries = section.Count("queries"),
            Rows = section.Whole("rows", 1),
            SearchedRows = section.Whole("searched_rows", 1),
            LearntDimension = (int)section.Whole("learnt_dim", 0, outputs),
        });
    }

    private static Projection ReadListed(RecipeFields listed, long width, long outputs, ulong seed)
    {
        int random = (int)listed.Whole("random_dim", 0, Math.Min(outputs, ProjectionMethods.MaxOutputDimension));
        long[] columns = listed.Base64Texts("columns") is [var bytes] ? MemoryMarshal.Cast<byte, long>(bytes.AsSpan()).ToArray() : [];
        if (columns.Length == 0 || columns[0] < 0 || columns[^1] >= width
            || columns.Zip(columns.Skip(1)).Any(two => two.First >= two.Second)
            || Checksum(columns, random) != listed.Whole("columns_checksum", 0, uint.MaxValue))
        {
            throw listed.Damaged("its listed \"columns\" must ascend, lie below \"input_dim\" and match their checksum");
        }

        return Projection.FromColumns(width, (int)outputs, columns, FitSection.ReadEntries(listed, outputs, columns.Length), random, seed);
    }

    private static uint Checksum(ReadOnlySpan<long> columns, int randomDimension)
    {
        uint checksum = (uint)randomDimension;
        foreach (long column in columns)
        {
            checksum = BitOperations.Crc32C(checksum, (ulong)column);
        }

        return checksum;
    }
}
