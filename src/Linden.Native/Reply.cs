using System.Text.Json.Nodes;

namespace Linden.Native;

/// <summary>The JSON object that a job answers with.</summary>
internal static class Reply
{
    public const string Empty = "{}";

    /// <summary>An object's JSON with further members.</summary>
    public static string With(this string json, params ReadOnlySpan<(string Name, JsonNode? Value)> members)
    {
        JsonNode reply = JsonNode.Parse(json)!;
        foreach ((string name, JsonNode? value) in members)
        {
            reply[name] = value;
        }

        return reply.ToJsonString();
    }

    /// <summary>Does a job that has no answer.</summary>
    public static string After(Action job)
    {
        job();
        return Empty;
    }
}
