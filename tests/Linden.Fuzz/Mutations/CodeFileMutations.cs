using System.Text;
using Linden.Tests;

namespace Linden.Fuzz;

/// <summary>Lies in a .linden file, whose checksums all hold.</summary>
internal static class CodeFileMutations
{
    private const int SegmentHeaderBytes = 64;

    private static readonly int[] HeaderFields = [8, 56, 72, 88, 96, 104];

    public static byte[] Mutate(byte[] sound, Random random)
    {
        var file = new PlainCodeFile(sound);
        Action<byte[]>? inHeader = null;
        for (int edits = random.Pick([1, 1, 1, 2, 3]); edits > 0 && file.Segments.Count > 0; edits--)
        {
            byte[] segment = random.Pick(file.Segments);
            Span<byte> payload = segment.AsSpan(SegmentHeaderBytes);
            switch (random.Next(20))
            {
                case < 8: file.Json = TextMutations.ByValue(file.Json, random) ?? file.Json; break;
                case 8: file.Json = Encoding.UTF8.GetString(TextMutations.Mutate(Encoding.UTF8.GetBytes(file.Json), random)); break;
                case 9: ByteMutations.Overwrite(file.Numbers, random); break;
                case 10: ByteMutations.Overwrite(segment.AsSpan(0, 16), random); break;
                case 11 or 12: ByteMutations.Overwrite(payload, random); break;
                case 13: random.NextBytes(payload[..random.Next(payload.Length)]); break;
                case 14: payload[..random.Next(payload.Length)].Fill(random.Pick<byte>([0, 0x7F, 0x80, 0xFF])); break;
                case 15: file.Segments.Insert(random.Next(file.Segments.Count), segment); inHeader = header => Recount(header, file); break;
                case 16: file.Segments.Remove(segment); inHeader = header => Recount(header, file); break;
                default: inHeader += header => ByteMutations.Overwrite(header.AsSpan(random.Pick(HeaderFields)..120), random); break;
            }
        }

        return file.ToBytes(inHeader);
    }

    private static void Recount(byte[] header, PlainCodeFile file) => BitConverter.TryWriteBytes(
        header.AsSpan(24), file.Segments.Where(segment => segment[0] != 4).Sum(segment => (long)BitConverter.ToInt32(segment, 4)));
}
