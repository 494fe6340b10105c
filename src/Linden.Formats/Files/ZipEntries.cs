using System.IO.Compression;
using System.IO.Hashing;

namespace Linden.Formats;

/// <summary>Reads the files in a zip. .NET does not compare their checksums, so this does.</summary>
internal static class ZipEntries
{
    private const int BlockBytes = 1 << 16;

    /// <summary>The blocks that <paramref name="read"/> gives of an entry, each valid until the next.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Checked(ZipArchiveEntry entry, Func<byte[], int> read, Func<Exception> mismatch)
    {
        byte[] block = new byte[Math.Clamp(entry.Length, 1, BlockBytes)];
        var checksum = new Crc32();
        for (int count; (count = read(block)) > 0;)
        {
            checksum.Append(block.AsSpan(0, count));
            yield return block.AsMemory(0, count);
        }

        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw mismatch();
        }
    }
}
