using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>A place in a text file. Both numbers count from 1, as editors do.</summary>
internal readonly record struct TextPlace(long Line, int Column)
{
    public override string ToString() => $"line {Line}, column {Column}";
}

/// <summary>One line without its ending, and a cursor over its words, which spaces and tabs separate.</summary>
internal ref struct TextLine(Source source, long number, ReadOnlySpan<byte> text)
{
    private ReadOnlySpan<byte> rest = text;

    public ReadOnlySpan<byte> Text { get; } = text;

    public readonly long Number => number;

    /// <summary>Ends the words at the first <paramref name="mark"/>.</summary>
    public void CutComment(byte mark) => rest = rest.IndexOf(mark) is >= 0 and int start ? rest[..start] : rest;

    /// <summary>The next word; empty after the last.</summary>
    public ReadOnlySpan<byte> NextWord()
    {
        ReadOnlySpan<byte> all = rest;
        int start = 0;
        while (start < all.Length && all[start] is (byte)' ' or (byte)'\t')
        {
            start++;
        }

        all = all[start..];
        int length = all.IndexOfAny((byte)' ', (byte)'\t') is >= 0 and int gap ? gap : all.Length;
        rest = all[length..];
        return all[..length];
    }

    /// <summary>Where a slice of <see cref="Text"/> begins.</summary>
    public readonly TextPlace PlaceOf(ReadOnlySpan<byte> part)
    {
        int offset = (int)Unsafe.ByteOffset(
            in MemoryMarshal.GetReference(Text),
            in MemoryMarshal.GetReference(part));
        return new TextPlace(number, TextEncodings.Decode(Text[..offset]).Length + 1);
    }

    public readonly InvalidDataException Invalid(ReadOnlySpan<byte> part, string cause) =>
        source.Invalid($"{PlaceOf(part)}: {cause}");

    /// <summary>The fault of finding <paramref name="part"/>, or nothing, where something else belongs.</summary>
    public readonly InvalidDataException Expected(string what, ReadOnlySpan<byte> part) =>
        Invalid(part, $"expected {what}, but found {(part.IsEmpty ? "nothing" : Excerpt.Quote(part))}.");

    /// <summary>A slice of the line as a finite number.</summary>
    public readonly double Finite(ReadOnlySpan<byte> part) =>
        TextNumbers.TryParse(part, out double value) && double.IsFinite(value)
            ? value
            : throw Expected(part.Contains((byte)',') ? "a number with a decimal point and no comma" : "a finite number", part);

    /// <summary>A slice of the line as a whole number from 0.</summary>
    public readonly long Whole(ReadOnlySpan<byte> part, string what) =>
        TextNumbers.TryParseWhole(part, out long value)
            ? value
            : throw Expected($"{what}, a whole number from 0 to 2^63 − 2", part);

    /// <summary>Refuses any further word.</summary>
    public void RequireEnd()
    {
        if (NextWord() is { IsEmpty: false } extra)
        {
            throw Expected("the end of the line", extra);
        }
    }
}
