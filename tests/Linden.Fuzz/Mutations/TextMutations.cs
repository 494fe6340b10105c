using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Linden.Fuzz;

/// <summary>Damage to text: by its values if it is JSON, and otherwise by its numbers, tokens and lines.</summary>
internal static partial class TextMutations
{
    private static readonly string[] Numbers =
        ["0", "-0.0", "0.5", "0.999999999999", "1e-320", "1e-30", "1e-8", "1e8", "1e38", "1e308", "-1e308", "1e999", new('9', 20)];

    private static readonly string[] Values =
        """null true false [] {} [[]] [null] [1,2] ["a","a"] "" "a" "AAAA" "[1,2]" "-1" [{}]""".Split(' ');

    private static readonly string[] Pieces =
    [
        .. "\"',;:|\t \n\r[](){}#%@!?/\\.-+e09=<>\0é\uFEFF".Select(each => $"{each}"),
        "", "NA", "NaN", "inf", "...", "np.", "sep=", "qid:", "\\ud800", "\\N", "\r\n", "\"\"", "True", new('[', 100), new('9', 400),
    ];

    public static byte[] Mutate(byte[] sound, Random random)
    {
        string text = Encoding.UTF8.GetString(sound);
        for (int edits = random.Pick([1, 1, 1, 2, 3, 5]); edits > 0; edits--)
        {
            text = (random.Next(5) > 0 ? ByValue(text, random) : null) ?? ByToken(text, random);
        }

        return random.Next(40) switch
        {
            0 => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
            1 => Encoding.Latin1.GetBytes(text),
            _ => Encoding.UTF8.GetBytes(text),
        };
    }

    /// <summary>Replaces, removes or repeats one value. Returns null unless the text is JSON.</summary>
    public static string? ByValue(string text, Random random)
    {
        try
        {
            if (text.TrimStart() is not ['{' or '[', ..] || JsonNode.Parse(text) is not { } root || Children(root) is [])
            {
                return null;
            }

            // Walking down gives a lone field as many turns as a long list.
            JsonNode node = Descend(root, random), other = Descend(root, random);
            JsonNode? lie = random.Next(10) switch
            {
                0 => other.DeepClone(),
                < 3 => JsonNode.Parse(random.Pick(Values)),
                _ => JsonNode.Parse(node.GetValueKind() == JsonValueKind.String
                    ? JsonSerializer.Serialize(ByToken((string)node!, random))
                    : Number(node.ToJsonString(), random)),
            };
            switch (node.Parent, random.Next(10))
            {
                case (JsonArray list, 0): list.Remove(node); break;
                case (JsonArray list, 1): list.Add(node.DeepClone()); break;
                case (JsonObject members, 0): members.Remove(node.GetPropertyName()); break;
                case (JsonArray list, _): list[node.GetElementIndex()] = lie; break;
                default: node.Parent![node.GetPropertyName()] = lie; break;
            }

            return root.ToJsonString();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static JsonNode[] Children(JsonNode node) =>
        [.. (node is JsonObject members ? members.Select(each => each.Value) : node as JsonArray ?? []).OfType<JsonNode>()];

    private static JsonNode Descend(JsonNode node, Random random) =>
        Children(node) is [_, ..] children && (node.Parent is null || random.Next(8) > 0) ? Descend(random.Pick(children), random) : node;

    private static string Number(string truth, Random random) =>
        random.Next(long.TryParse(truth, out long whole) ? 6 : 2) == 0 ? random.Pick(Numbers) : $"{random.Lie(whole)}";

    private static string ByToken(string text, Random random)
    {
        int kind = random.Next(10);
        MatchCollection parts = (kind < 4 ? NumberPattern() : kind < 8 ? TokenPattern() : LinePattern()).Matches(text);
        if (parts.Count == 0)
        {
            return text + random.Pick(Pieces);
        }

        // Headers come first.
        Match part = parts[random.Next(random.Next(2) == 0 ? Math.Min(parts.Count, 12) : parts.Count)];
        string lie = kind < 4 ? Number(part.Value, random) : random.Next(6) switch
        {
            0 => "",
            1 => part.Value + part.Value,
            2 => parts[random.Next(parts.Count)].Value,
            3 => random.Pick(Pieces),
            _ => random.Pick(Pieces) + part.Value,
        };
        return text[..part.Index] + lie + (random.Next(20) == 0 ? "" : text[(part.Index + part.Length)..]);
    }

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\w+|\W")]
    private static partial Regex TokenPattern();

    [GeneratedRegex(@".*\n")]
    private static partial Regex LinePattern();
}
