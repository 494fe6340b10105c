using System.Buffers.Binary;
using System.IO.Compression;

namespace Linden.Formats;

/// <summary>Tells a zip that only compresses one file from the formats that are zips themselves.</summary>
internal static class ZipOfOne
{
    private const int NameLengthAt = 26, NameAt = 30;

    /// <summary>Whether this is a zip, and not plainly NumPy's.</summary>
    public static bool MayBe(ReadOnlySpan<byte> head) => head.StartsWith("PK\x03\x04"u8) && head.Length > NameAt
        && !head[..Math.Min(head.Length, NameAt + BinaryPrimitives.ReadUInt16LittleEndian(head[NameLengthAt..]))].EndsWith(".npy"u8);

    /// <summary>The name of a seekable zip's one file; null if the zip is an .npz or a workbook.</summary>
    public static string? FindFile(Source source)
    {
        string[] names;
        try
        {
            using var zip = new ZipArchive(new PositionStream(source));
            names = [.. Files(zip).Select(entry => entry.FullName)];
            if (Files(zip).Any(entry => entry.IsEncrypted))
            {
                throw new NotSupportedException($"{source.Name}: it is a zip with a password. Unpack it first.");
            }
        }
        catch (Exception error) when (error is not NotSupportedException && Damage.Explains(error))
        {
            throw source.Invalid("it is a zip archive that is damaged or cut short.");
        }

        bool Has(string ending) => Array.Exists(names, name => name.EndsWith(ending, StringComparison.Ordinal));
        return Has("/data.pkl") && names.Length > 1 ? throw source.Invalid(ForeignFiles.Torch(source))
            : Has(".npy") || Has("[Content_Types].xml") ? null
            : names is [string only] ? only
            : names is [] ? throw source.Empty("it is a zip of no files.")
            : names is ["mimetype", ..] ? throw source.Invalid("it is an OpenDocument file. Save the sheet as CSV.")
            : throw source.Invalid($"it is a zip of {names.Length:N0} files ({Excerpt.List([.. names.Select(Excerpt.Quote)])}), "
                + "and Linden reads only a zip of one. Unpack it, and give one file or the folder.");
    }

    /// <summary>The one file's content.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Unpack(Stream archive)
    {
        using var zip = new ZipArchive(archive, ZipArchiveMode.Read, leaveOpen: true);
        ZipArchiveEntry entry = Files(zip).First();
        using Stream content = entry.Open();
        foreach (ReadOnlyMemory<byte> block in ZipEntries.Checked(entry, into => content.Read(into), () => new InvalidDataException()))
        {
            yield return block;
        }
    }

    private static IEnumerable<ZipArchiveEntry> Files(ZipArchive zip) => zip.Entries.Where(entry =>
        entry.Name is not ("" or ".DS_Store") && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal));
}
