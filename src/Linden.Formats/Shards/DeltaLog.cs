using System.Globalization;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>Replays a Delta table's log, from its last whole checkpoint, to find the files of the latest version.</summary>
internal sealed class DeltaLog
{
    public const string Folder = "_delta_log";

    private const int VersionDigits = 20;

    // These change nothing in which rows a file holds, or are refused below where they are in use.
    private static readonly string[] KnownFeatures =
    [
        "timestampNtz", "typeWidening", "typeWidening-preview", "vacuumProtocolCheck", "variantType", "variantType-preview",
        "columnMapping", "deletionVectors", "v2Checkpoint",
    ];

    private readonly string table;
    private readonly SortedDictionary<string, JsonElement> live = new(StringComparer.Ordinal);
    private JsonElement? metadata, protocol;

    public DeltaLog(string table)
    {
        this.table = table;
        ILookup<long, string> entries = Directory.EnumerateFiles(Path.Join(table, Folder))
            .Where(path => Path.GetFileName(path).Split('.') is [{ Length: VersionDigits } digits, .., "json" or "parquet"]
                && digits[0] == '0' && digits.All(char.IsAsciiDigit) && !path.EndsWith(".compacted.json", StringComparison.Ordinal))
            .ToLookup(path => long.Parse(Path.GetFileName(path)[..VersionDigits], CultureInfo.InvariantCulture));
        Version = entries.Count > 0 ? entries.Max(version => version.Key) : throw Refusal("has no commit");
        (long from, string[] parts) = entries.Select(version => (version.Key, Parts: WholeCheckpoint(version)))
            .Where(each => each.Parts.Length > 0).DefaultIfEmpty((Key: -1, Parts: [])).MaxBy(each => each.Key);

        // A checkpoint's "remove" actions are only tombstones.
        foreach (string part in parts)
        {
            Apply(ParquetTable.RowsAsJson(part, ["add", "metaData", "protocol", "sidecar"]));
        }

        for (long version = from + 1; version <= Version; version++)
        {
            string commit = Path.Join(table, Folder, $"{version:D20}.json");
            Apply(File.Exists(commit) ? File.ReadLines(commit)
                : throw Refusal($"lacks version {version}, and has no later checkpoint that Linden reads (it reads no V2 checkpoint)"));
        }

        RequireReadable();
        HashSet<string> texts = [.. JsonElement.Parse(Text(metadata!.Value, "schemaString")).GetProperty("fields").EnumerateArray()
            .Where(field => Text(field, "type") == "string").Select(field => Text(field, "name"))];
        Files = [.. live.Select(file => (file.Key, Map(file.Value, "partitionValues").Select(pair =>
            new Partition(pair.Key, pair.Value is "" ? null : pair.Value, texts.Contains(pair.Key))
            {
                IsInPath = $"/{file.Key}".Contains($"/{pair.Key}=", StringComparison.Ordinal),
            }).ToArray()))];
    }

    public long Version { get; }

    public List<(string Name, Partition[] Partitions)> Files { get; }

    /// <summary>N.checkpoint.parquet, or all of N.checkpoint.PART.PARTS.parquet.</summary>
    private static string[] WholeCheckpoint(IEnumerable<string> paths) => paths
        .GroupBy(path => Path.GetFileName(path).Split('.') switch
        {
            [_, "checkpoint", "parquet"] => 1,
            [_, "checkpoint", _, string parts, "parquet"] when int.TryParse(parts, CultureInfo.InvariantCulture, out int count) => count,
            _ => 0,
        })
        .FirstOrDefault(parts => parts.Key == parts.Count())?.ToArray() ?? [];

    private static JsonElement? Member(JsonElement? parent, string name) =>
        parent?.TryGetProperty(name, out JsonElement member) == true && member.ValueKind != JsonValueKind.Null ? member : null;

    private static string Text(JsonElement parent, string name) => parent.GetProperty(name).ToString();

    private static string FileOf(JsonElement action) => Uri.UnescapeDataString(Text(action, "path"));

    /// <summary>A commit spells a map as an object, and a checkpoint as a list of pairs.</summary>
    private static IEnumerable<(string Key, string? Value)> Map(JsonElement? parent, string name) => Member(parent, name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } pairs =>
            pairs.EnumerateArray().Select(pair => (Text(pair, "key"), Member(pair, "value")?.GetString())),
        { } map => map.EnumerateObject().Select(pair => (pair.Name, pair.Value.GetString())),
    };

    private void Apply(IEnumerable<string> lines)
    {
        List<JsonElement> added = [];
        foreach (JsonElement action in lines.Where(line => !string.IsNullOrWhiteSpace(line)).Select(line => JsonElement.Parse(line)))
        {
            (metadata, protocol) = (Member(action, "metaData") ?? metadata, Member(action, "protocol") ?? protocol);
            added.AddRange(Member(action, "add") is { } add ? [add] : []);
            if (Member(action, "remove") is { } remove)
            {
                live.Remove(FileOf(remove));
            }
            else if (Member(action, "sidecar") is not null)
            {
                throw Refusal("has a V2 checkpoint with sidecar files, which Linden does not read");
            }
        }

        // A commit that changes a deletion vector removes and adds the same path, in either order.
        added.ForEach(add => live[FileOf(add)] = add);
    }

    private void RequireReadable()
    {
        if (metadata is null || Member(protocol, "minReaderVersion") is not { } reader)
        {
            throw Refusal("lacks the table's metadata or protocol");
        }

        string? feature = reader.GetInt32() > 3 ? $"reader version {reader}"
            : Map(metadata, "configuration").Any(pair => pair is ("delta.columnMapping.mode", not "none")) ? "column mapping"
            : live.Values.Any(add => Member(add, "deletionVector") is not null) ? "deletion vectors"
            : Member(protocol, "readerFeatures")?.EnumerateArray().Select(each => each.ToString()).Except(KnownFeatures).FirstOrDefault();
        if (feature is not null)
        {
            throw Refusal($"uses {feature}, which Linden does not read");
        }
    }

    private InvalidDataException Refusal(string cause) =>
        new($"{table}: it is a Delta table whose {Folder} {cause}. Export the table to Parquet first.");
}
