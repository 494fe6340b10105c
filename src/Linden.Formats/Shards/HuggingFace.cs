using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Linden.Formats;

/// <summary>The manifests of a folder from Hugging Face's save_to_disk.</summary>
internal static class HuggingFace
{
    public const string State = "state.json", Splits = "dataset_dict.json", Info = "dataset_info.json";

    private static readonly string[] Credits = ["citation", "description", "homepage", "license"];

    /// <summary>The subfolders of a DatasetDict; null if the folder is none.</summary>
    public static string[]? SplitsIn(string folder) => Load(folder, Splits)?["splits"]?.AsArray().Select(each => $"{each}").ToArray();

    /// <summary>The files of a Dataset in their order; null if the folder is none.</summary>
    public static string[]? ShardsIn(string folder) => Load(folder, State) is not { } state ? null
        : state["_indices_data_files"] is JsonArray { Count: > 0 }
            ? throw new InvalidDataException($"{folder}: {State} picks rows by _indices_data_files. Save it with a current datasets.")
        : state["_data_files"]?.AsArray().Select(file => $"{file?["filename"]}").ToArray();

    /// <summary>Whether a file is what map, filter or shuffle left beside a data set in the download cache.</summary>
    public static bool IsCache(string folder, string name) => name.StartsWith("cache-", StringComparison.Ordinal)
        && name.EndsWith(".arrow", StringComparison.Ordinal) && File.Exists(Path.Join(folder, Info));

    /// <summary>The manifests that let datasets load an output folder, for each one that the input has.</summary>
    /// <param name="input">The input folder.</param>
    /// <param name="written">The output's shards, as paths within it.</param>
    public static IEnumerable<(string Name, byte[] Content)> ManifestsFor(string input, IEnumerable<string> written)
    {
        var saved = written.GroupBy(name => Path.GetDirectoryName(name)!, Path.GetFileName)
            .Where(files => ShardsIn(Path.Join(input, files.Key)) is not null).ToList();
        foreach (var files in saved)
        {
            string folder = Path.Join(input, files.Key);
            JsonObject state = Load(folder, State)!;
            state["_data_files"] = new JsonArray([.. files.Select(name => new JsonObject { ["filename"] = name })]);

            // Under the old fingerprint, map would take results that were cached for the old vectors.
            state["_fingerprint"] = Guid.NewGuid().ToString("N")[..16];
            state["_format_columns"] = null;
            yield return Spell(files.Key, State, state);

            // Without features here, datasets takes them from the shards' schema.
            var credits = (Load(folder, Info) ?? []).Where(entry => Credits.Contains(entry.Key));
            yield return Spell(files.Key, Info, new(credits.Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()))));
        }

        foreach (var splits in saved.Where(files => files.Key.Length > 0)
            .GroupBy(files => Path.GetDirectoryName(files.Key)!, files => (JsonNode?)Path.GetFileName(files.Key))
            .Where(splits => SplitsIn(Path.Join(input, splits.Key)) is not null))
        {
            yield return Spell(splits.Key, Splits, new() { ["splits"] = new JsonArray([.. splits]) });
        }
    }

    private static (string, byte[]) Spell(string folder, string name, JsonObject content) =>
        (Path.Join(folder, name), Encoding.UTF8.GetBytes(content.ToJsonString()));

    private static JsonObject? Load(string folder, string name)
    {
        try
        {
            string path = Path.Join(folder, name);
            JsonNode? root = File.Exists(path) ? JsonNode.Parse(File.ReadAllText(path), null, RecipeFields.Parsing) : null;

            // Half of a surrogate pair would otherwise show only once the manifest is written again.
            _ = root?.ToJsonString();
            return root as JsonObject;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException($"{Path.Join(folder, name)}: it is damaged. {Damage.Cause(error)}", error);
        }
    }
}
