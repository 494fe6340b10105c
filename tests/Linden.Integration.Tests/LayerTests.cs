using System.Text.RegularExpressions;

namespace Linden.Integration.Tests;

/// <summary>Each folder of a library may use only the types of the folders listed before it.</summary>
public class LayerTests
{
    private const string AnyFormat = "Formats/*";

    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Linden"] =
        [
            "Runtime", "Kernels", "Rows", "Laws", "Maps", "Methods", "Planning", "Projections", "Randomness", "Verification", "Fitting",
            "Codes", "Storage", "Search", "Sizing", "Advising", "Results",
        ],
        ["Linden.Formats"] =
            ["Files", "Core", "Shared/Text", "Shared/Tables", "Shared/Sparse", "Shared/Arrays", AnyFormat, "Registry", "Shards", "Jobs"],
    };

    // Formats know nothing of each other, unless one contains the other or can be mistaken for it.
    private static readonly (string User, string Used)[] RelatedFormats =
    [
        ("Formats/Npz", "Formats/Npy"),
        ("Formats/Parquet", "Formats/Arrow"),
        ("Formats/Sheets", "Formats/Delimited"),
        ("Formats/Words", "Formats/Delimited"),
        ("Formats/Raw", "Formats/Vecs"),
        ("Formats/Raw", "Formats/Words"),
    ];

    [Theory]
    [InlineData("Linden")]
    [InlineData("Linden.Formats")]
    public void FoldersDependOneWay(string project)
    {
        string root = Path.Combine(Checkout.Root, "src", project);
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => path.Split('/')[0] is not ("bin" or "obj" or "GlobalUsings.cs"))
            .ToDictionary(path => path, path => File.ReadAllText(Path.Combine(root, path)));

        Assert.NotEmpty(files);
        string[] violations = [.. Violations(files, Layers[project])];
        Assert.True(violations.Length == 0, string.Join('\n', violations));
    }

    [Theory]
    [InlineData("Files/A.cs", "Batch b;", "Files/A.cs uses Batch of Core")]
    [InlineData("Files/A.cs", "string s = $\"in {Batch.Name}\";", "Files/A.cs uses Batch of Core")]
    [InlineData("Formats/Toy.cs", "Header h;", "Formats/Toy.cs uses Header of Formats/Npy")]
    [InlineData("Other/A.cs", "", "Other/A.cs is in no known layer")]
    [InlineData("Shared/Other/A.cs", "", "Shared/Other/A.cs is in no known layer")]
    [InlineData("A.cs", "", "A.cs is in no known layer")]
    [InlineData("Formats/Npz/A.cs", "Header h; Batch b;", "")]
    [InlineData("Files/A.cs", "const int Header = 1; string s = \"Batch\" + x.Batch; // Batch", "")]
    public void TheCheckFindsWhatBreaksTheOrder(string path, string code, string expected)
    {
        Dictionary<string, string> files = new()
        {
            ["Core/Batch.cs"] = "public sealed class Batch<T>;",
            ["Formats/Npy/Header.cs"] = "internal readonly record struct Header(int Rows);",
            [path] = code,
        };

        Assert.Equal(expected, string.Join('\n', Violations(files, Layers["Linden.Formats"])));
    }

    private static IEnumerable<string> Violations(Dictionary<string, string> files, string[] layers)
    {
        int Rank(string path) => Array.FindIndex(
            layers, layer => path.StartsWith(layer == AnyFormat ? "Formats/" : layer + "/", StringComparison.Ordinal));
        string Folder(string path) => layers[Rank(path)] == AnyFormat ? string.Join('/', path.Split('/')[..2]) : layers[Rank(path)];

        // A partial type belongs to the first layer that has a part of it.
        var code = files.Where(file => Rank(file.Key) >= 0).ToDictionary(file => file.Key, file => WithoutProse(file.Value));
        var homes = code.Keys.OrderBy(Rank)
            .SelectMany(path => Names(code[path], @"^(?:\w+ )*(?:class|struct|record|enum|interface|delegate \S+) ([A-Z]\w*)"),
                (path, type) => (path, type))
            .DistinctBy(each => each.type).ToDictionary(each => each.type, each => each.path);

        return files.Keys.Except(code.Keys).Select(path => $"{path} is in no known layer").Concat(
            from path in code.Keys
            let own = Names(code[path], @"\b(?:class|struct|record|enum|const \w+) ([A-Z]\w*)")
            from type in Names(code[path], @"(?<!\w|(?<!\.)\.)([A-Z]\w*)").Except(own)
            let home = homes.GetValueOrDefault(type)
            where home is not null && Rank(home) >= Rank(path) && Folder(home) != Folder(path)
            where !RelatedFormats.Contains((Folder(path), Folder(home)))
            select $"{path} uses {type} of {Folder(home)}");
    }

    private static IEnumerable<string> Names(string code, string pattern) =>
        Regex.Matches(code, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    /// <summary>Removes comments and literals, but keeps the expressions in interpolated strings.</summary>
    private static string WithoutProse(string code) => Regex.Replace(
        code,
        """(?x) //.*|'(?:\\.|[^'\\])'|@"(?:""|[^"])*"|\$?"(?:\\.|[^"\\\n])*" """,
        match => match.Value[0] == '$' ? string.Join(' ', Names(match.Value, @"\{([^{}]*)")) : " ");
}
