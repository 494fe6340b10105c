namespace Linden.Formats;

/// <summary>Takes apart the text of a Python dictionary with string keys. Nothing is evaluated.</summary>
internal static class PythonDictionary
{
    /// <summary>Each key with the text of its value, or null if the text is not such a dictionary.</summary>
    public static Dictionary<string, string>? Split(string text)
    {
        if (text.Trim() is not ['{', .. string body, '}'])
        {
            return null;
        }

        var entries = new Dictionary<string, string>();
        for (int start = 0; !body.AsSpan(start).IsWhiteSpace();)
        {
            int colon = FindOutsideBrackets(body, start, ':');
            if (colon == body.Length || Unquote(body[start..colon].Trim()) is not { } key)
            {
                return null;
            }

            int end = FindOutsideBrackets(body, colon + 1, ',');
            if (!entries.TryAdd(key, body[(colon + 1)..end].Trim()))
            {
                return null;
            }

            start = Math.Min(end + 1, body.Length);
        }

        return entries;
    }

    /// <summary>The content of a string literal, or null for anything else.</summary>
    public static string? Unquote(string? literal) => literal is ['\'', .., '\''] or ['"', .., '"'] ? literal[1..^1] : null;

    private static int FindOutsideBrackets(string text, int start, char wanted)
    {
        int depth = 0;
        char? quote = null;
        for (int i = start; i < text.Length; i++)
        {
            char c = text[i];
            if (quote is not null)
            {
                i += c == '\\' ? 1 : 0;
                quote = c == quote ? null : quote;
            }
            else if (c == wanted && depth == 0)
            {
                return i;
            }
            else
            {
                quote = c is '\'' or '"' ? c : null;
                depth += c is '(' or '[' or '{' ? 1 : c is ')' or ']' or '}' ? -1 : 0;
            }
        }

        return text.Length;
    }
}
