namespace Linden.Bench;

/// <summary>The NAME=VALUE words of a request, whose values are percent-encoded.</summary>
internal sealed class Settings(string[] words)
{
    private readonly Dictionary<string, string> values =
        words.Select(word => word.Split('=', 2)).ToDictionary(pair => pair[0], pair => Uri.UnescapeDataString(pair[^1]));

    public bool Has(string name) => values.ContainsKey(name);

    public string Text(string name) => values[name];

    public int Count(string name) => int.Parse(values[name], provider: null);

    /// <summary>Makes the map that method, d and k describe.</summary>
    public Projection CreateProjection() =>
        ProjectionMethods.TryParse(Text("method"), out ProjectionMethod method)
            ? Projection.Create(method, Count("d"), Count("k"), seed: 1)
            : throw new ArgumentException($"'{Text("method")}' is not one of {string.Join(", ", ProjectionMethods.Seeded)}.");
}
