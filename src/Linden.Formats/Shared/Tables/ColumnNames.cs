using System.Globalization;
using System.IO.Enumeration;

namespace Linden.Formats;

/// <summary>Finds a table's columns by what users type, and names them in messages.</summary>
internal sealed class ColumnNames(IReadOnlyList<ColumnCandidate> columns, Source source, string noun)
{
    private const string RangeMark = "..";

    private readonly ILookup<string?, int> positions = Enumerable.Range(0, columns.Count).ToLookup(each => columns[each].Name);

    public string Noun => noun;

    public string this[int position] => columns[position].Name ?? $"column {position + 1}";

    /// <summary>Where each wanted name is, or −1. A name that is wanted twice takes its second place the second time.</summary>
    public static int[] Match(IReadOnlyList<string> wanted, IReadOnlyList<string?> present)
    {
        var places = new Dictionary<string, Queue<int>>();
        for (int i = 0; i < present.Count; i++)
        {
            if (present[i] is { } name)
            {
                (places.TryGetValue(name, out Queue<int>? queue) ? queue : places[name] = new(1)).Enqueue(i);
            }
        }

        return [.. wanted.Select(name => places.GetValueOrDefault(name)?.TryDequeue(out int place) == true ? place : -1)];
    }

    public string Show(int position) => columns[position].Name is { Length: > 0 } name
        ? Excerpt.Quote(name)
        : $"{noun} {position + 1}";

    public string List(IEnumerable<int> some) => Excerpt.List([.. some.Select(Show)]);

    /// <summary>"the column 'embedding'", or "384 columns, '0' to '383'".</summary>
    public string Describe(int[] some) => some is [int only]
        ? (columns[only].Name is { Length: > 0 } ? $"the {noun} " : "") + Show(only)
        : $"{some.Length:N0} {noun}s, {Show(some[0])} to {Show(some[^1])}";

    public InvalidDataException Invalid(string cause) => source.Invalid(cause);

    /// <summary>Refuses a match of dimensions that lacks one, or that is a guess among repeated names.</summary>
    public int[] Require(IReadOnlyList<string> expected, IReadOnlyList<string?> present, int[] found, string expectedBy, string remedy)
    {
        if (found.Contains(-1))
        {
            string[] missing = [.. expected.Where((_, i) => found[i] < 0).Select(Excerpt.Quote)];
            throw Invalid($"it lacks {missing.Length:N0} of the {expected.Count:N0} {noun}s that "
                + $"{expectedBy} names: {Excerpt.List(missing)}.{remedy}");
        }

        return Ambiguous(expected, present, found) is not { } repeated
            ? found
            : throw Invalid($"several {noun}s are named {Excerpt.Quote(repeated)}, and the {noun}s are not as {expectedBy} lists "
                + "them, so these cannot be told apart. Restore that order, or make the names unique and start again.");
    }

    public int One(string text, string option) => Exact(text) ?? throw NotFound(text, option);

    /// <summary>The columns that an option's values select, in the order given, each once.</summary>
    /// <remarks>A value that selects none is tried on each of <paramref name="aliases"/>: other names of the same columns.</remarks>
    public int[] Select(IReadOnlyList<string> texts, string option, IEnumerable<ColumnNames>? aliases = null) =>
    [
        .. texts
            .SelectMany(text => positions.Contains(text) ? [text] : text.Split(',', StringSplitOptions.TrimEntries))
            .SelectMany(text => (aliases ?? []).Prepend(this).Select(names => names.Expand(text)).FirstOrDefault(found => found.Length > 0)
                ?? throw NotFound(text, option))
            .Distinct(),
    ];

    /// <summary>Puts chosen columns in a recipe's order, if they are the very ones that it names and can be told apart.</summary>
    public int[] InOrderOf(IReadOnlyList<string>? expected, int[] chosen)
    {
        string?[] present = Array.ConvertAll(chosen, each => columns[each].Name);
        return expected?.Count == chosen.Length && Match(expected, present) is var found && !found.Contains(-1)
            && Ambiguous(expected, present, found) is null
            ? Array.ConvertAll(found, each => chosen[each])
            : chosen;
    }

    /// <summary>A repeated name that <see cref="Match"/> may have placed wrongly: only an unchanged order tells repeats apart.</summary>
    private static string? Ambiguous(IReadOnlyList<string> wanted, IReadOnlyList<string?> present, int[] found)
    {
        bool inOrder = found.Zip(found.Skip(1)).All(pair => pair.First < pair.Second);
        ILookup<string?, string?> asked = wanted.ToLookup(string? (name) => name, string? (name) => name);
        return present.GroupBy(name => name)
            .FirstOrDefault(same => same.Count() > 1 && asked.Contains(same.Key) && !(inOrder && asked[same.Key].Count() == same.Count()))
            ?.Key;
    }

    private int[] Expand(string text)
    {
        if (positions.Contains(text))
        {
            return [.. positions[text]];
        }

        if (Exact(text) is { } position)
        {
            return [position];
        }

        if (text.Split(RangeMark) is [string from, string to])
        {
            // Both ends are names or both are positions, or "1..384" would mix the two under a header of 0 to 383.
            bool named = (from.Length == 0 || positions.Contains(from)) && (to.Length == 0 || positions.Contains(to));
            bool numbered = !named && (from.Length == 0 || Position(from) is not null) && Position(to) is not null;
            int? first = from.Length == 0 ? 0 : numbered ? Position(from) : Exact(from);
            int? last = to.Length == 0 ? columns.Count - 1 : numbered ? Position(to) : Exact(to);
            return first <= last ? [.. Enumerable.Range(first.Value, last.Value - first.Value + 1)] : [];
        }

        return [.. Enumerable.Range(0, columns.Count).Where(each =>
            columns[each].Name is { } name && FileSystemName.MatchesSimpleExpression(text, name, ignoreCase: true))];
    }

    private int? Exact(string text) => positions.Contains(text) ? positions[text].First() : Position(text);

    private int? Position(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && number >= 1 && number <= columns.Count
            ? number - 1
            : null;

    private InvalidDataException NotFound(string text, string option) => Invalid(
        $"it has no {noun} {Excerpt.Quote(text)} for {option}. "
        + (columns.All(column => column.Name is null)
            ? $"It has no header, so give positions from 1 to {columns.Count}."
            : $"It has {List(Enumerable.Range(0, columns.Count))}."));
}
