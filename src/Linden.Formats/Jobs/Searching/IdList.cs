using System.Text.Json;

namespace Linden.Formats;

/// <summary>Reads a list of ids: lines of text, a JSON array, or one row or column of whole numbers in a binary format.</summary>
internal static class IdList
{
    /// <summary>The ids as they are spelt, and whether the first may be a table's header.</summary>
    public static (List<string> Ids, bool IsTable) Read(Source source)
    {
        if (Array.Find(FileFormats.All, format => !format.IsText
            && (format.HasSignature?.Invoke(source.Head) == true || format.MatchesName(source.ContentName))) is { } binary)
        {
            return (Numbers(source, binary), false);
        }

        using var bytes = new MemoryStream();
        var utf8 = new Utf8Source(source);
        byte[] block = new byte[1 << 16];
        for (int count; (count = utf8.Read(block)) > 0;)
        {
            bytes.Write(block, 0, count);
        }

        string text = TextEncodings.Decode(TextEncodings.WithoutMark(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return text.Contains('\0') ? throw source.Invalid("it is not a list of ids. Give a text file with one id a line.")
            : FileNames.HasEnding(source.ContentName, [".json"]) ? (Json(source, text), false)
            : ([.. text.Split(['\r', '\n']).Where(line => !line.AsSpan().Trim(" \t,;").IsEmpty || line is "," or ";")],
                FileNames.HasEnding(source.ContentName, [".csv", ".tsv"]));
    }

    private static List<string> Json(Source source, string text)
    {
        const string Wanted = "a JSON list of ids must be one array of texts or numbers.";
        try
        {
            using var document = JsonDocument.Parse(text);
            return document.RootElement.ValueKind != JsonValueKind.Array
                ? throw source.Invalid(Wanted)
                : [.. document.RootElement.EnumerateArray().Select(id =>
                    id.ValueKind is JsonValueKind.String or JsonValueKind.Number ? id.ToString() : throw source.Invalid(Wanted))];
        }
        catch (JsonException fault)
        {
            throw source.Invalid($"line {fault.LineNumber + 1} is not valid JSON; {Wanted}");
        }
        catch (InvalidOperationException)
        {
            throw source.Invalid("it holds text that is not valid Unicode.");
        }
    }

    private static List<string> Numbers(Source source, FileFormat format)
    {
        // A table's only column would otherwise be taken to name its rows.
        bool isTable = format.SideSupport == SideSupport.Typed;
        VectorReader reader = Opener.Open(source, new ReadOptions { Columns = isTable ? ["1"] : [] }, format);
        try
        {
            (var ids, var batch) = (new List<string>(), new Batch<double>());
            double limit = reader.StoredType switch { "float16" => 1 << 11, "bfloat16" => 1 << 8, "float32" => 1 << 24, _ => 1L << 53 };
            while (reader.Read(batch, reader.InputDimension == 1 ? 1 << 16 : 2))
            {
                if (reader.StoredType == "bool" || (isTable && reader.Layout.Side.Count > 0)
                    || (reader.InputDimension > 1 && batch.FirstRow + batch.Rows > 1))
                {
                    throw source.Invalid("--only needs one column of ids, and not a mask or a wider table.");
                }

                foreach (double id in batch.Values)
                {
                    ids.Add(double.IsInteger(id) && Math.Abs(id) < limit
                        ? $"{(long)id}"
                        : throw source.Invalid($"entry {ids.Count} (counting from 0), {id}, is not whole, or is too large to be read "
                            + "exactly. Give a text file with one id a line."));
                }
            }

            return ids;
        }
        finally
        {
            reader.Release();
        }
    }
}
