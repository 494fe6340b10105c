using System.Numerics;

namespace Linden.Formats;

/// <summary>A cell that holds pgvector's sparsevec, such as {1:0.5,3:2}/5: indices from 1, and then the width.</summary>
internal static class SparseCell
{
    /// <summary>The width; 0 if the cell is something else.</summary>
    public static int Measure(ReadOnlySpan<byte> cell) =>
        cell is [(byte)'{', .., >= (byte)'0' and <= (byte)'9'] && cell.LastIndexOf("}/"u8) is > 0 and int end
        && TextNumbers.TryParseWhole(cell[(end + 2)..], out long width) ? (int)Math.Min(width, int.MaxValue) : 0;

    /// <summary>Fills a vector from a cell that has a width. Returns null, or the cause of the fault.</summary>
    public static string? Parse<T>(ReadOnlySpan<byte> cell, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Measure(cell) != vector.Length)
        {
            return $"the sparse vector has {Measure(cell):N0} dimensions, where the others have {vector.Length:N0}.";
        }

        vector.Clear();
        ReadOnlySpan<byte> entries = NumberSpellings.Trim(cell[1..cell.LastIndexOf((byte)'}')]);
        if (entries.IsEmpty)
        {
            return null;
        }

        foreach (Range range in entries.Split((byte)','))
        {
            ReadOnlySpan<byte> entry = entries[range];
            int colon = entry.IndexOf((byte)':');
            if (colon < 0 || !TextNumbers.TryParseWhole(NumberSpellings.Trim(entry[..colon]), out long index)
                || index < 1 || index > vector.Length || !T.IsZero(vector[(int)index - 1]))
            {
                return $"expected index:value, with a new index from 1 to {vector.Length:N0}, but found {Excerpt.Quote(entry)}.";
            }

            ReadOnlySpan<byte> value = NumberSpellings.Trim(entry[(colon + 1)..]);
            double? parsed = NumberSpellings.Parse(value);
            if (!T.IsFinite(vector[(int)index - 1] = T.CreateTruncating(parsed ?? double.NaN)))
            {
                return $"index {index} of the sparse vector: {TextRowReader.NoCoordinate(value, parsed)}";
            }
        }

        return null;
    }
}
