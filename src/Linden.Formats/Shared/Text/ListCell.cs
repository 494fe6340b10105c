using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>A cell that holds a whole vector, as Python, NumPy, PyTorch, JSON or PostgreSQL print it.</summary>
internal ref struct ListCell
{
    /// <summary>The most characters that Excel keeps in a cell.</summary>
    public const int ExcelLimit = 32_767;

    // Without brackets, fewer numbers could be a date or a telephone number.
    private const int MinBare = 3, MinBareWhole = 8;

    private static readonly SearchValues<byte> Gaps = SearchValues.Create(", \t\r\n"u8);
    private static readonly SearchValues<byte> NameCharacters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._"u8);

    private readonly ReadOnlySpan<byte> items;
    private readonly bool hasBrackets, isClosed, hasCommas, isSparse;
    private int at;

    public ListCell(ReadOnlySpan<byte> cell)
    {
        items = NumberSpellings.Trim(cell);
        if (SparseCell.Measure(items) > 0)
        {
            isSparse = true;
            return;
        }

        bool isCall = TryEnterCall(items, out ReadOnlySpan<byte> inside) && inside is [(byte)'[', ..];
        items = isCall ? inside : items;
        hasBrackets = items is [(byte)'[' or (byte)'{' or (byte)'(', ..];
        isClosed = !hasBrackets;
        if (hasBrackets)
        {
            byte closer = (byte)(items[0] == '[' ? ']' : items[0] == '{' ? '}' : ')');
            int depth = items.Length - items.TrimStart(items[0]).Length;
            int end = closer == ')' ? items.Length - depth : items.IndexOf(closer);
            ReadOnlySpan<byte> after = end < depth ? [] : items[end..].TrimStart(closer);

            // What follows the list in a call is such as "dtype=float32".
            isClosed = end >= depth && items.Length - end - after.Length == depth
                && (after.IsEmpty || (isCall && after is [(byte)',', ..] && !after.Contains((byte)'[')));
            items = NumberSpellings.Trim(isClosed ? items[depth..end] : items[depth..]);
        }

        hasCommas = items.Contains((byte)',');
    }

    /// <summary>Whether a closing bracket shows that nothing is lost at the end.</summary>
    public readonly bool IsWhole => isSparse || (hasBrackets && isClosed);

    private readonly bool HasMore => at < items.Length;

    /// <summary>The length of the list, valid or not; 0 if the cell is something else.</summary>
    public int Measure()
    {
        if (isSparse)
        {
            return SparseCell.Measure(items);
        }

        int count = 0, numbers = 0;
        for (; HasMore && count - numbers <= numbers + MinBareWhole; count++)
        {
            numbers += NumberSpellings.Parse(Next()) is null ? 0 : 1;
        }

        bool isList = !hasBrackets
            ? 4 * numbers >= 3 * count && numbers >= (items.Count((byte)'.') > 1 ? MinBare : MinBareWhole)
            : isClosed ? numbers > 0 && 2 * numbers >= count : numbers >= MinBare && 2 * numbers > count;
        return isList ? count : 0;
    }

    /// <summary>Fills a vector. Returns null, or the cause of the fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Parse<T>(Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (isSparse)
        {
            return SparseCell.Parse(items, vector);
        }

        if (!isClosed)
        {
            return "the list is cut short, nested, or followed by other text. Each cell must hold one flat list.";
        }

        int count = 0;
        for (byte gap = (byte)(hasCommas ? ',' : ' '); HasMore; count++)
        {
            SkipBlanks();
            int used = TextNumbers.ParseStart(items[at..], NumberSpellings.Point, out double value);
            T number = T.CreateTruncating(value);
            if (used > 0 && at + used < items.Length && items[at + used] == gap && T.IsFinite(number))
            {
                at += used + 1;
            }
            else
            {
                ReadOnlySpan<byte> item = Next();
                double? parsed = NumberSpellings.Parse(item);
                if (!T.IsFinite(number = T.CreateTruncating(parsed ?? double.NaN)))
                {
                    return parsed is null && !hasBrackets && count == 0
                        ? $"expected a list of numbers, but found {Excerpt.Quote(items)}."
                        : $"item {count + 1} of the list: {TextRowReader.NoCoordinate(item, parsed)}";
                }
            }

            if (count < vector.Length)
            {
                vector[count] = number;
            }
        }

        return count == vector.Length ? null
            : count == 0 ? "expected a list of numbers, but it is empty."
            : $"the list has {count:N0} numbers, where the others have {vector.Length:N0}.";
    }

    /// <summary>Finds the x of "name(x)".</summary>
    private static bool TryEnterCall(ReadOnlySpan<byte> text, out ReadOnlySpan<byte> inside)
    {
        bool isCall = text is [_, .., (byte)')'] && char.IsAsciiLetter((char)text[0])
            && text[text.IndexOfAnyExcept(NameCharacters)] == '(';
        inside = isCall ? text[(text.IndexOf((byte)'(') + 1)..^1] : text;
        return isCall;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SkipBlanks()
    {
        while (at < items.Length && items[at] is (byte)' ' or (byte)'\n' or (byte)'\r' or (byte)'\t')
        {
            at++;
        }
    }

    // Where there are commas, only they divide, so that decimal commas, as in "[0,5 1,5]", are not taken for four numbers.
    private ReadOnlySpan<byte> Next()
    {
        SkipBlanks();
        ReadOnlySpan<byte> rest = items[at..];
        int length = (hasCommas ? rest.IndexOf((byte)',') : rest.IndexOfAny(Gaps)) is >= 0 and int gap ? gap : rest.Length;
        at += length + 1;
        ReadOnlySpan<byte> item = NumberSpellings.Trim(rest[..length]);
        bool isScalar = (item.StartsWith("np."u8) || item.StartsWith("tensor("u8)) && TryEnterCall(item, out item);
        return isScalar ? item : item.Trim("'\""u8);
    }
}
