using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Linden.Formats;

/// <summary>NumPy's archive: a zip file of .npy files. SciPy saves a sparse matrix as one.</summary>
internal sealed class NpzFile(Source source, PositionStream stream)
{
    private const string Format = "npz", Ending = ".npy";
    private const int MaxTextLength = 1 << 24, BlockBytes = 1 << 16, MaxArrays = 100_000, MaxAxes = 64;

    public static FileFormat Descriptor => new(Format, [".npz"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
        HasColumns = true,
    };

    private static VectorReader Open(Source source, ReadOptions options) => new NpzFile(source, new(source)).Open(options);

    private static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("PK\x03\x04"u8) && head.IndexOf(".npy"u8) > 0;

    private static bool IsNoSparsePart(StoredArray array) => array.Name is not ("data" or "shape" or "format" or "indices" or "indptr"
        or "row" or "col" or "coords" or "offsets" or "fill_value" or "compressed_axes" or "_is_array");

    private static (Encoding Encoding, int Bytes)? TextType(string? literal) =>
        PythonDictionary.Unquote(literal) is [char order, ('S' or 'U') and char kind, .. string digits]
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            && length is > 0 and <= MaxTextLength
            ? kind == 'S' ? (Encoding.UTF8, length) : (new UTF32Encoding(order == '>', byteOrderMark: false), 4 * length)
            : null;

    private static IEnumerable<string> Texts(StoredArray array, Encoding encoding, int bytes) =>
        from block in array.Blocks(bytes, Math.Max(1, BlockBytes / bytes))
        from i in Enumerable.Range(0, block.Length / bytes)
        let item = block.Slice(i * bytes, bytes)
        select (encoding is UTF32Encoding ? encoding.GetString(item.Span) : TextEncodings.Decode(item.Span)).TrimEnd('\0');

    private VectorReader Open(ReadOptions options)
    {
        source.MakeSeekable();
        ZipArchiveEntry[] entries = Unzipping(() => new ZipArchive(stream).Entries.ToArray());
        entries = Array.FindAll(entries, entry => entry.FullName.EndsWith(Ending, StringComparison.Ordinal)
            && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal));
        List<StoredArray> arrays = entries.Length <= MaxArrays
            ? [.. entries.Select(Describe)]
            : throw source.Invalid($"it holds {entries.Length:N0} arrays; the limit is {MaxArrays:N0}.");
        StoredArray? Find(string name) => arrays.Find(each => each.Name == name);
        if (Find("shape") is { Type: not null, Shape: [<= MaxAxes] } shape && Find("data") is not null && Scheme(Find) is { } scheme)
        {
            long[] lengths = [.. shape.Numbers().Select(length => (long)length)];
            StoredArray matrix = new SparseArrays(source, Find).Describe("", Format, scheme, lengths);
            return options.Columns.Count > 0
                ? throw source.Invalid("it holds one sparse matrix, so --column has nothing to choose.")
                : ArrayChoice.Open(source, Format, "array", [matrix, .. arrays.Where(IsNoSparsePart)],
                    options with { Columns = [""] }, (_, _) => true);
        }

        return ArrayChoice.Open(source, Format, "array", arrays, options, (_, _) => true);
    }

    /// <summary>The form of a sparse matrix, as SciPy or pydata's sparse saves one; null for any other archive.</summary>
    private string? Scheme(Func<string, StoredArray?> find)
    {
        if (find("format") is { Texts: not null, Shape: [] } format)
        {
            return format.Texts().First();
        }

        if (find("fill_value") is not { Type: not null, Shape: [] } fill || (find("coords") ?? find("indptr")) is null)
        {
            return null;
        }

        return fill.Numbers().First() is not 0 and double value
            ? throw source.Invalid($"its sparse array's fill value is {value}, not 0. Save it after calling todense().")
            : find("coords") is not null ? "coo"
            : find("compressed_axes") is { Type: not null } axes ? (axes.Numbers().FirstOrDefault() == 0 ? "csr" : "csc")
            : throw source.Invalid("its sparse array does not say which axis is compressed. Save it after calling tocoo().");
    }

    private StoredArray Describe(ZipArchiveEntry entry)
    {
        using Source part = Part(entry, byPosition: false);
        (string? descr, long[] shape, bool fortranOrder) = NpyHeader.ReadEntries(part);
        var array = new StoredArray(entry.FullName[..^Ending.Length], shape, null, () =>
        {
            Source data = Part(entry, byPosition: shape.Length > 1);
            NpyHeader.ReadEntries(data);
            return data;
        });
        try
        {
            return array with { Type = NpyHeader.ParseType(part, descr), FortranOrder = fortranOrder };
        }
        catch (InvalidDataException refusal)
        {
            return array with
            {
                Refusal = refusal.Message[(source.Name.Length + 2)..],
                Texts = TextType(descr) is var (encoding, bytes) ? () => Texts(array, encoding, bytes) : null,
            };
        }
    }

    private Source Part(ZipArchiveEntry entry, bool byPosition)
    {
        if (byPosition && entry.CompressedLength == entry.Length)
        {
            // The library hides where an entry's data starts, but reading its first byte leaves the stream just after it.
            using Stream stored = Unzipping(entry.Open);
            if (stored is not DeflateStream && Unzipping(stored.ReadByte) >= 0 && stream.Position - 1 is var start
                && start + (Int128)entry.Length <= stream.Length && source.Slice(start, entry.Length) is var slice
                && NpyHeader.Recognises(slice.Head))
            {
                return slice;
            }
        }

        return source.Part(Unpack(entry), Int128.Min(entry.Length, stream.Length * (Int128)Source.MaxGzipRatio));
    }

    private IEnumerable<ReadOnlyMemory<byte>> Unpack(ZipArchiveEntry entry)
    {
        using Stream content = Unzipping(entry.Open);
        Exception Mismatch() => source.Invalid($"{Excerpt.Quote(entry.FullName)} in it is damaged: its checksum is wrong.");
        foreach (ReadOnlyMemory<byte> block in ZipEntries.Checked(entry, into => Unzipping(() => content.Read(into)), Mismatch))
        {
            yield return block;
        }
    }

    private T Unzipping<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (Damage.Explains(error))
        {
            throw source.Invalid($"it is cut short, damaged, or not a zip archive as NumPy writes them. {Damage.Cause(error)}");
        }
    }
}
