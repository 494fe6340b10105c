namespace Linden.Formats;

/// <summary>The way from each top-level value to its rows, as the file's first value shows it.</summary>
/// <param name="Steps">Each is an object's key, or null for every item of an array.</param>
/// <param name="ByName">Whether the last step leads to an object whose members are the rows.</param>
internal sealed record JsonRoute(string?[] Steps, bool ByName = false)
{
    /// <summary>The name of each reply's id in OpenAI's batch output.</summary>
    public const string BatchId = "custom_id";

    private const int FirstLook = 1 << 18, MaxBrokenLines = 64, FewLists = 8, ManyMembers = 64;

    private static readonly string[] UsualNames = ["data", "embeddings", "embedding", "vectors", "vector", "float", "values"];

    /// <summary>Whether each row is a line, so that a broken one ends there.</summary>
    public bool IsLines { get; private init; }

    public bool HasBatchId { get; private init; }

    /// <summary>Whether no second value was seen after the first.</summary>
    public bool IsAlone { get; private init; }

    /// <summary>Whether the first rows are vectors, and not objects.</summary>
    public bool HasBareRows { get; private init; }

    /// <summary>The fields that lie beside the way, and so belong to no row.</summary>
    public string[] Passed { get; init; } = [];

    public string Name => string.Join('.', Steps.OfType<string>());

    public static JsonRoute Find(JsonCursor cursor, Source source, ReadOptions options)
    {
        if (cursor.Peek() is not ('[' or '{') && !(options.SkipBadRows && cursor.Peek() >= 0))
        {
            throw cursor.Peek() < 0 ? source.Empty("it is blank.") : cursor.Expected("the '[' or '{' with which JSON starts");
        }

        for (int look = FirstLook; ; look *= 8)
        {
            ReadOnlySpan<byte> all = cursor.Ahead(look), text = all;
            JsonSketch? first = JsonSketch.Of(text, out int length);
            for (int line = 0; options.SkipBadRows && line < MaxBrokenLines && (length == 0 || first is not { Parts.Count: > 0 })
                && text.IndexOf((byte)'\n') is >= 0 and int end && text[end..] is [_, (byte)'[' or (byte)'{', ..]
                && !IsContinued(text[..end].TrimEnd(" \r"u8), text[end + 1]); line++)
            {
                text = text[(end + 1)..];
                first = JsonSketch.Of(text, out length);
            }

            // A failed request shows nothing of the way to the vectors.
            while (IsFailedRequest(first) && text[length..].ContainsAnyExcept(" \t\r\n"u8))
            {
                text = text[length..].TrimStart(" \t\r\n"u8);
                first = JsonSketch.Of(text, out length);
            }

            if (IsFailedRequest(first) && all.Length < look)
            {
                throw source.Empty("every request of the batch failed.");
            }

            bool isWhole = first is { IsWhole: true } && !IsFailedRequest(first);
            bool isLast = all.Length < look || look >= JsonCursor.MaxValueLength || length == 0;
            bool isAlone = text.Length == all.Length && !(isWhole && text[length..].ContainsAnyExcept(" \t\r\n\u001a"u8));
            JsonRoute route = first is null ? new([]) : Of(first, isAlone, source, options.Columns is [string one] ? one : null);

            // Only more of the file tells a long row from an object that holds all rows.
            if (isLast || (isWhole && !(isAlone && length > look / 2)) || route.Steps.Length > 0
                || (route.ByName && first!.Parts.Count > FewLists))
            {
                return route with
                {
                    IsLines = route is { Steps: [], ByName: false } && !isAlone && !text[..length].Contains((byte)'\n'),
                    HasBatchId = route.Steps.Length > 0 && first![BatchId] is not null,
                    IsAlone = isAlone,
                    HasBareRows = route.Steps is [string key, ..] && first![key]?.Parts.Exists(row => row.IsVector) == true,
                    Passed = [.. route.Beside(first)],
                };
            }
        }
    }

    /// <summary>A --column as it applies within a row; null if it only names the way there.</summary>
    public string? Within(string column) => Name.Length == 0 ? column
        : (Name + ".").StartsWith(column + ".", StringComparison.Ordinal) ? null
        : column.StartsWith(Name + ".", StringComparison.Ordinal) ? column[(Name.Length + 1)..] : column;

    private static bool IsFailedRequest(JsonSketch? value) => value is { IsWhole: true, HasVector: false } && value[BatchId] is not null
        && (value["error"] ?? value["response"]?["body"]?["error"]) is not null && !Lists(value, null).Any()
        && (value["response"] is not { IsObject: true } reply || reply["status_code"] is { Number: not 200 });

    // The lines of one array or object, as against a broken row of JSON Lines.
    private static bool IsContinued(ReadOnlySpan<byte> line, byte next) =>
        line is [(byte)'[' or (byte)'{'] or [.., (byte)']' or (byte)'}', (byte)','] or [.., (byte)'[']
        || (line is [(byte)'[', ..] && next == '{');

    private static JsonRoute Of(JsonSketch value, bool isAlone, Source source, string? column)
    {
        if (value.IsArray)
        {
            JsonSketch? item = value.IsVector ? null : value.Parts.Find(part => part.IsArray || part.IsObject);
            return item is null ? new(value.IsWhole && value.Parts.Count == 0 && isAlone ? [null] : [])
                : item.IsArray ? new([null])
                : Of(item, isAlone: false, source, column).After(null);
        }

        if (value["linden_recipe"] is not null)
        {
            throw source.Invalid("it is a Linden recipe, not vectors. A recipe goes after --using.");
        }

        if (value["columns"] is { IsArray: true } && value["data"] is { IsArray: true })
        {
            throw Pandas(source, "it is a table in pandas' 'split' form");
        }

        List<JsonRoute> lists = [.. Lists(value, column)];
        List<JsonRoute> named = lists.FindAll(list => column is not null && list.Within(column) != column);
        List<JsonRoute> usual = lists.FindAll(list => UsualNames.Contains(list.Steps.OfType<string>().Last().ToLowerInvariant()));
        bool IsOwnVector(JsonSketch part) => part.HasVector && !lists.Exists(list => list.Steps[0] == part.Name);
        bool isRow = named.Count == 0 && value.Parts.Exists(part => IsOwnVector(part) && (part.Name == column?.Split('.')[0]
            || (!isAlone && usual.Count == 0) || UsualNames.Contains(part.Name.ToLowerInvariant())));
        if (lists.Count > 0 && !isRow)
        {
            List<JsonRoute> best = named.Count > 0 ? named : usual.Count > 0 ? usual : lists;
            return best is [var only] ? only : best.Find(list => list.Name == "embeddings.float") ?? throw source.Invalid(
                "several fields hold lists of vectors: "
                + Excerpt.List(best.ConvertAll(list => Excerpt.Quote(list.Name))) + ". Choose one with --column.");
        }

        if (isAlone && value.Parts.Count > 1 && (column is null || value[column.Split('.')[0]] is null))
        {
            if (AreNamedVectors(value) || value.Parts.TrueForAll(part => part.IsObject && (part.HasVector || !part.IsWhole)))
            {
                return new([], ByName: true);
            }

            if (!value.HasVector && value.Parts.TrueForAll(part => part.IsObject) && (value.IsWhole || value.Parts.Count > ManyMembers))
            {
                throw Pandas(source, "it is an object of objects, which does not say whether those are the rows or the columns");
            }
        }

        return new([]);
    }

    private static bool AreNamedVectors(JsonSketch value) => value.Parts.Count(part => part.IsVector) is > 0 and int vectors
        && (value.Parts.Count > FewLists ? 2 * vectors > value.Parts.Count
            : value.Parts.TrueForAll(part => part.IsVector || part.IsArray && part.Parts.Count == 0));

    /// <summary>The ways to every collection of vectors among an object's members.</summary>
    private static IEnumerable<JsonRoute> Lists(JsonSketch value, string? column) => value.Parts.SelectMany(part =>
    {
        IEnumerable<JsonRoute> inner =
            part.IsObject && (IsColumnOfVectors(value, part)
                || (AreNamedVectors(part) && (part.Name == column || part.Parts.Count > FewLists || part["0"] is not null)))
                ? [new([], ByName: true)]
            : part.IsObject ? Lists(part, column)
            : part.IsArray && (part.Parts.Exists(item => item.HasVector) || (part.Name is "data" or "embeddings" && !part.IsVector
                && (part.Parts is [{ IsObject: true }, ..] || (part.IsWhole && part.Parts.Count == 0)))) ? [new([null])]
            : [];
        return inner.Select(route => route.After(part.Name));
    });

    /// <summary>Whether a member is mostly vectors, and another without any has the same keys, as in a table by columns.</summary>
    private static bool IsColumnOfVectors(JsonSketch value, JsonSketch part) =>
        part.Parts.Count > 1 && 2 * part.Parts.Count(cell => cell.IsVector) > part.Parts.Count
        && value.Parts.Exists(other => other is { IsObject: true, HasVector: false }
            && other.Parts.Select(cell => cell.Name).SequenceEqual(part.Parts.Select(cell => cell.Name)));

    private static InvalidDataException Pandas(Source source, string cause) =>
        source.Invalid($"{cause}. Save it as a list of rows; in pandas, with to_json(orient='records').");

    private JsonRoute After(string? step) => this with { Steps = [step, .. Steps] };

    private IEnumerable<string> Beside(JsonSketch? value)
    {
        foreach (string? step in Steps)
        {
            foreach (JsonSketch part in value is { IsObject: true } ? value.Parts : [])
            {
                if (part.Name != step && part.Name != BatchId)
                {
                    yield return Excerpt.Quote(part.Name);
                }
            }

            value = step is null ? value?.Parts.FirstOrDefault() : value?[step];
        }
    }
}
