using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Linden.Fuzz;

/// <summary>Damage to a recipe's text, or to its learnt numbers under checksums that hold.</summary>
internal static class RecipeMutations
{
    public static byte[] Mutate(byte[] sound, Random random)
    {
        JsonNode recipe = JsonNode.Parse(sound)!, holder = recipe["listed"] ?? recipe;
        if (random.Next(2) == 0)
        {
            // The fingerprint refuses most changes outside the sections.
            (string key, JsonNode? section) = random.Pick([.. recipe.AsObject().Where(each => each.Value is JsonObject)]);
            recipe[key] = JsonNode.Parse(TextMutations.ByValue(section!.ToJsonString(), random) ?? "{}");
            return Encoding.UTF8.GetBytes(recipe.ToJsonString());
        }

        if (holder["matrix"] is null || random.Next(2) == 0)
        {
            byte[] changed = TextMutations.Mutate(sound, random);
            return NamesLargeMap(Encoding.UTF8.GetString(changed).Replace("\0", "")) ? Mutate(sound, random) : changed;
        }

        string name = holder == recipe ? "matrix" : random.Pick(["matrix", "columns"]);
        byte[][] rows = [.. holder[name]!.AsArray().Select(row => Convert.FromBase64String((string)row!))];
        ByteMutations.Overwrite(random.Pick(rows), random);
        holder[name] = new JsonArray([.. rows.Select(row => JsonValue.Create(Convert.ToBase64String(row)))]);
        holder[name + "_checksum"] = rows.SelectMany(row => MemoryMarshal.Cast<byte, uint>(row.AsSpan()).ToArray())
            .Aggregate(name == "columns" ? (uint)holder["random_dim"]! : 0, BitOperations.Crc32C);
        return Encoding.UTF8.GetBytes(recipe.ToJsonString());
    }

    /// <summary>A sound recipe may name a map up to these limits too, and only the map can show that the fingerprint is wrong.</summary>
    private static bool NamesLargeMap(string text) => Regex.Matches(text, "\"(input_)?dim\": *([0-9]{6,9})\\b").Any(size =>
        long.Parse(size.Groups[2].Value, provider: null) <= (size.Groups[1].Success ? 1 << 26 : 1 << 24));
}
