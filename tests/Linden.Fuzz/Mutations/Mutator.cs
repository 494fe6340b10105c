using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace Linden.Fuzz;

/// <summary>Damages a file by its content. Mostly that is inside its wrappers, whose lengths and checksums are then made true.</summary>
internal static class Mutator
{
    public static byte[] Mutate(byte[] sound, Random random)
    {
        byte[] bytes = random.Next(8) == 0 ? ByteMutations.Mutate(sound, random) : Inside(sound, random);

        // A compressed file has no known length, so readers take other paths.
        return random.Next(12) == 0 ? Gzip(bytes) : bytes;
    }

    private static byte[] Inside(byte[] file, Random random) => file switch
    {
        [0x89, (byte)'L', (byte)'I', ..] => CodeFileMutations.Mutate(file, random),
        [0x1F, 0x8B, 8, ..] => Gzip(Inside(ReadAll(new GZipStream(new MemoryStream(file), CompressionMode.Decompress)), random)),
        [(byte)'P', (byte)'K', 3, 4, ..] => InZip(file, random),
        [0x93, (byte)'N', _, _, _, _, 1, 0, ..] when random.Next(3) > 0 => InTextHeader(file, 8, 2, random),
        [_, _, 0, 0, 0, 0, 0, 0, (byte)'{', ..] when random.Next(3) > 0 => InTextHeader(file, 0, 8, random),
        _ when file.AsSpan().IndexOf("\"linden_recipe\""u8) > 0 => RecipeMutations.Mutate(file, random),
        _ when Utf8.IsValid(file) && !file.Contains((byte)0) => TextMutations.Mutate(file, random),

        // Word vectors have a line of text before their bytes.
        [>= (byte)'1' and <= (byte)'9', ..] when random.Next(2) == 0 && Array.IndexOf(file, (byte)'\n') is > 0 and < 20 and int end =>
            [.. TextMutations.Mutate(file[..end], random), .. file[end..]],
        _ => ByteMutations.Mutate(file, random),
    };

    /// <summary>Changes a header of text that follows its length, as .npy and safetensors have.</summary>
    private static byte[] InTextHeader(byte[] file, int lengthAt, int lengthBytes, Random random)
    {
        int start = lengthAt + lengthBytes, end = start + BitConverter.ToUInt16(file, lengthAt);
        byte[] header = TextMutations.Mutate(Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(file[start..end]).TrimEnd()), random);
        return [.. file[..lengthAt], .. BitConverter.GetBytes((long)header.Length)[..lengthBytes], .. header, .. file[end..]];
    }

    private static byte[] InZip(byte[] file, Random random)
    {
        using var sound = new ZipArchive(new MemoryStream(file));
        (ZipArchiveEntry chosen, int copies) = (random.Pick(sound.Entries), random.Next(12) == 0 ? 2 * random.Next(2) : 1);
        CompressionLevel level = random.Pick([CompressionLevel.NoCompression, CompressionLevel.Fastest]);
        var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in sound.Entries.SelectMany(entry => Enumerable.Repeat(entry, entry == chosen ? copies : 1)))
            {
                ZipArchiveEntry copy = zip.CreateEntry(entry.FullName, level);
                copy.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream content = copy.Open();
                content.Write(entry == chosen ? Inside(ReadAll(entry.Open()), random) : ReadAll(entry.Open()));
            }
        }

        return packed.ToArray();
    }

    private static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] ReadAll(Stream stream)
    {
        using (stream)
        {
            var all = new MemoryStream();
            stream.CopyTo(all);
            return all.ToArray();
        }
    }
}
