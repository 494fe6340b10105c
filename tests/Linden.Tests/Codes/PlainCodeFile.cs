using System.IO.Hashing;
using System.Text;
using System.Text.Json.Nodes;

namespace Linden.Tests;

/// <summary>A .linden file taken apart as docs/linden-file.md says, which can be changed and put together with valid checksums.</summary>
internal sealed class PlainCodeFile
{
    public PlainCodeFile(byte[] file)
    {
        int at = 128 + BitConverter.ToInt32(file, 32), text = BitConverter.ToInt32(file, 128);
        (Header, Json) = (file[..128], Encoding.UTF8.GetString(file, 132, text));
        Numbers = file[(128 + Up(4 + text, 64))..at];
        for (; at < file.Length; at += Segments[^1].Length)
        {
            Segments.Add(file[at..(at + 64 + BitConverter.ToInt32(file, at + 8))]);
        }
    }

    public byte[] Header { get; }

    public string Json { get; set; }

    public byte[] Numbers { get; }

    public List<byte[]> Segments { get; } = [];

    public int[] Removed => [.. Segments.Where(segment => segment[0] == 4).SelectMany(segment =>
        Enumerable.Range(0, BitConverter.ToInt32(segment, 4)).Select(i => BitConverter.ToInt32(segment, 64 + (4 * i))))];

    public IEnumerable<(byte[] Code, string? Id)> Rows()
    {
        JsonNode book = JsonNode.Parse(Json);
        int bytes = (int)book["bytes"];
        int coarse = (book["runs"].AsArray().Sum(run => (int)run["count"] * run["coarse"].AsArray().Count) + 7) / 8;
        (int head, int tail) = (coarse + 5, bytes - coarse - 5);
        foreach (byte[] segment in Segments.Where(segment => segment[0] != 4))
        {
            (int count, byte[] payload) = (BitConverter.ToInt32(segment, 4), segment[64..]);
            (int blocked, byte[] ids) = (count / 64 * 64, payload[Up(count * bytes, 8)..]);
            for (int row = 0; row < count; row++)
            {
                (int block, int j) = (row / 32 * 32 * head, row % 32);
                byte[] code = row >= blocked ? payload[(row * bytes)..((row + 1) * bytes)] :
                [
                    .. Enumerable.Range(0, coarse).Select(i => payload[block + (32 * i) + j]),
                    .. payload.AsSpan((blocked * head) + (row * tail), tail),
                    .. payload.AsSpan(block + (32 * (coarse + (j % 4))) + (j / 4 * 4), 4),
                    payload[block + (32 * (coarse + 4)) + j],
                ];
                int End(int i) => (4 * count) + (i < 0 ? 0 : BitConverter.ToInt32(ids, 4 * i));
                yield return (code, segment[0] switch
                {
                    2 => FormattableString.Invariant($"{BitConverter.ToInt64(ids, 8 * row)}"),
                    3 => Encoding.UTF8.GetString(ids[(End(row - 1) + 1)..End(row)]),
                    _ => null,
                });
            }
        }
    }

    /// <summary>The file with true lengths and checksums. <paramref name="lie"/> may change the header before its own is taken.</summary>
    public byte[] ToBytes(Action<byte[]>? lie = null)
    {
        byte[] text = Encoding.UTF8.GetBytes(Json);
        byte[] book = [.. BitConverter.GetBytes(text.Length), .. text, .. new byte[Up(4 + text.Length, 64) - 4 - text.Length], .. Numbers];
        ulong chain = XxHash3.HashToUInt64(book);
        BitConverter.TryWriteBytes(Header.AsSpan(16), 128L + book.Length + Segments.Sum(segment => segment.Length));
        BitConverter.TryWriteBytes(Header.AsSpan(32), (long)book.Length);
        BitConverter.TryWriteBytes(Header.AsSpan(40), chain);
        foreach (byte[] segment in Segments)
        {
            BitConverter.TryWriteBytes(segment.AsSpan(16), XxHash3.HashToUInt64(segment.AsSpan(64)));
            chain = XxHash3.HashToUInt64(segment.AsSpan(0, 64), (long)chain);
        }

        BitConverter.TryWriteBytes(Header.AsSpan(48), chain);
        lie?.Invoke(Header);
        BitConverter.TryWriteBytes(Header.AsSpan(120), XxHash3.HashToUInt64(Header.AsSpan(0, 120)));
        return [.. Header, .. book, .. Segments.SelectMany(segment => segment)];
    }

    private static int Up(int value, int step) => (value + step - 1) / step * step;
}
