using System.Text.Json;
using static System.FormattableString;

namespace Linden.Native;

/// <summary>A job's arguments, under the names that the caller's user gave them. Null is the same as absent.</summary>
internal sealed class Request(byte[] json) : IDisposable
{
    private readonly JsonDocument _document = JsonDocument.Parse(json);

    public int Threads => (int)(OptionalCount("threads", most: int.MaxValue) ?? 0);

    public CancellationToken CancellationToken => Has("stopper") ? Object<CancellationTokenSource>("stopper").Token : default;

    public ulong Seed => Find("seed") is { ValueKind: JsonValueKind.Number } value && value.TryGetUInt64(out ulong seed)
        ? seed
        : throw Wrong("seed", Invariant($"a whole number from 0 to {ulong.MaxValue}"));

    public int? NonZeros => (int?)OptionalCount("nonzeros", most: int.MaxValue);

    public ProjectionMethod? OptionalMethod => Has("method") ? Method : null;

    public ProjectionMethod Method =>
        Choice<ProjectionMethod>("method", [.. Enum.GetValues<ProjectionMethod>().Where(method => method != ProjectionMethod.Fitted)]);

    public Metric Metric => Choice("metric", Enum.GetValues<Metric>());

    public bool Has(string name) => Find(name).ValueKind is not (JsonValueKind.Null or JsonValueKind.Undefined);

    public string Text(string name) =>
        Find(name) is { ValueKind: JsonValueKind.String } value ? value.GetString()! : throw Wrong(name, "a string");

    public IEnumerable<string> Texts(string name) => Find(name).EnumerateArray().Select(each => each.GetString()!);

    public bool Flag(string name) => Find(name).ValueKind == JsonValueKind.True;

    public T Object<T>(string name) => Handles.Get<T>(Count(name));

    public double Number(string name) =>
        Find(name) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : throw Wrong(name, "a finite number");

    /// <summary>A whole number, which may be written as 1e6.</summary>
    public long Count(string name, long least = 1, long most = long.MaxValue) =>
        Find(name) is { ValueKind: JsonValueKind.Number } value && value.TryGetDecimal(out decimal count)
            && decimal.IsInteger(count) && count >= least && count <= most
            ? (long)count
            : throw Wrong(name, Invariant($"a whole number from {least} to {most:N0}"));

    public long? OptionalCount(string name, long least = 1, long most = long.MaxValue) =>
        Has(name) ? Count(name, least, most) : null;

    /// <summary>One of some members of an enumeration, spelt as the command spells them.</summary>
    public T Choice<T>(string name, T[] members)
        where T : struct, Enum
    {
        string[] names = [.. members.Select(member => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString()))];
        JsonElement given = Find(name);
        int index = given.ValueKind == JsonValueKind.String ? Array.IndexOf(names, given.GetString()!.ToLowerInvariant()) : -1;
        return index >= 0 ? members[index] : throw Wrong(name, $"{string.Join(", ", names[..^1])} or {names[^1]}");
    }

    public void Dispose() => _document.Dispose();

    private JsonElement Find(string name) => _document.RootElement.TryGetProperty(name, out JsonElement value) ? value : default;

    private ArgumentException Wrong(string name, string expected) =>
        new($"{name} must be {expected}, not {(Has(name) ? Find(name).GetRawText() : "None")}.");
}
