using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace Linden.Formats;

/// <summary>UTF-8 text on its way to a file.</summary>
internal sealed class TextBuffer
{
    // A double takes at most 24 bytes.
    private const int MaxNumberLength = 32;

    /// <summary>For libraries that write to a buffer themselves.</summary>
    public ArrayBufferWriter<byte> Bytes { get; } = new();

    public ReadOnlySpan<byte> Written => Bytes.WrittenSpan;

    public void Clear() => Bytes.ResetWrittenCount();

    public void Add(ReadOnlySpan<byte> text) => Bytes.Write(text);

    public void Add(byte character) => Bytes.Write([character]);

    public void Add(string text) => Encoding.UTF8.GetBytes(text, Bytes);

    /// <summary>Spells finite numbers in the fewest digits that give them back, with a separator between them.</summary>
    /// <remarks>A whole number ends in ".0", so that no reader takes its column for ids or labels.</remarks>
    public void AddNumbers<T>(ReadOnlySpan<T> numbers, ReadOnlySpan<byte> separator)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            Span<byte> room = Bytes.GetSpan(MaxNumberLength + separator.Length);
            int start = i == 0 ? 0 : separator.Length;
            separator.CopyTo(room);
            numbers[i].TryFormat(room[start..], out int length, default, CultureInfo.InvariantCulture);
            if (T.IsInteger(numbers[i]) && !room.Slice(start, length).ContainsAny((byte)'.', (byte)'E'))
            {
                ".0"u8.CopyTo(room[(start + length)..]);
                length += 2;
            }

            Bytes.Advance(start + length);
        }
    }
}
