using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>The formats of the TEXMEX corpus and of FAISS: each row is its width, as an int32, and then its numbers.</summary>
internal static class VecsFile
{
    private const int MaxGuessedWidth = 1 << 16;

    public static FileFormat Floats => Descriptor("fvecs", NumberKind.Float, 4) with
    {
        Create = (file, dimension, options) => new PackedRowWriter(file, dimension, options, prefixed: true),
        OnlyPrecision = Precision.Float32,
    };

    public static FileFormat Integers => Descriptor("ivecs", NumberKind.Int, 4) with
    {
        Create = (file, dimension, options) => new PackedRowWriter(file, dimension, options, prefixed: true, asIntegers: true),
        IntegerSupport = IntegerSupport.Only,
    };

    public static FileFormat Bytes => Descriptor("bvecs", NumberKind.UInt, 1);

    /// <summary>The name of the format, of these three and fbin, that a file's first bytes look like.</summary>
    public static string? Guess(ReadOnlySpan<byte> head)
    {
        ReadOnlySpan<int> words = MemoryMarshal.Cast<byte, int>(head);

        // Text has no zero bytes unless it is UTF-32, whose every word is a character.
        if (words is not [> 0, _, ..] || !head[..8].Contains((byte)0) || words[0] == 0xFEFF || IsWideText(words))
        {
            return null;
        }

        int width = words[0];
        if (width <= MaxGuessedWidth && Repeats(head, width, 1) && head.Length >= Math.Min(8 + width, Source.HeadLength - 1)
            && 8 + width <= Source.HeadLength && !Repeats(head, width, 4, least: 2))
        {
            return "bvecs";
        }

        if (words[1] is > 0 and <= MaxGuessedWidth && AreFloats(words[2..]) && words[2..].ContainsAnyExcept(0))
        {
            return "fbin";
        }

        if (width > MaxGuessedWidth || !Repeats(head, width, 4)
            || (head.Length < Source.HeadLength && words.Length % (width + 1) > 0))
        {
            return null;
        }

        ReadOnlySpan<int> first = words[1..Math.Min(words.Length, width + 1)];
        return AreFloats(first) ? "fvecs" : width < words.Length ? "ivecs" : null;
    }

    private static bool IsWideText(ReadOnlySpan<int> words) => !words.ContainsAnyExceptInRange('\t', '~') && words.Contains('\n');

    /// <summary>Whether every row that starts in the head states this width.</summary>
    private static bool Repeats(ReadOnlySpan<byte> head, int width, int size, int least = 1)
    {
        int rows = 0;
        for (int start = 0; start + sizeof(int) <= head.Length; start += sizeof(int) + (width * size), rows++)
        {
            if (BinaryPrimitives.ReadInt32LittleEndian(head[start..]) != width)
            {
                return false;
            }
        }

        return rows >= least;
    }

    // As floats, the bits of everyday integers are below 1e-28 or not numbers at all.
    private static bool AreFloats(ReadOnlySpan<int> words) =>
        !words.ContainsAnyInRange(1, 1 << 28) && !words.ContainsAnyInRange(-(1 << 22) + 1, -1);

    private static FileFormat Descriptor(string name, NumberKind kind, int size) =>
        new(name, ["." + name], head => Guess(head) == name, (source, _) => Open(source, name, new(kind, size, BigEndian: false)))
        {
            IsGuessed = true,
        };

    private static PackedRowReader Open(Source source, string name, NumberType type) =>
        BinaryPrimitives.TryReadInt32LittleEndian(source.Head, out int width) && width > 0
            ? new PackedRowReader(source, name, type, width, prefixed: true)
            : throw source.Invalid($"it does not start with the width of its first row, as a .{name} file does.");
}
