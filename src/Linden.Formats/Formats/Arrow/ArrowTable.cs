using Apache.Arrow;

namespace Linden.Formats;

/// <summary>Consecutive rows of some columns, in managed memory.</summary>
internal sealed record ArrowChunk(int Rows, ArrayData[] Columns);

/// <summary>What <see cref="ArrowReader"/> needs of a Parquet or IPC file. For one thread at a time.</summary>
internal abstract class ArrowTable : IDisposable
{
    public abstract Schema Schema { get; }

    public abstract long? Rows { get; }

    public virtual IEnumerable<string> Remarks => [];

    /// <summary>Reads from the first row. <paramref name="isLast"/> says that no later call will need these rows again.</summary>
    public abstract IEnumerable<ArrowChunk> Read(ArrowColumn[] columns, bool isLast);

    /// <summary>A faster way through a column of lists, from the first row, if the format has one.</summary>
    public virtual IListCursor? OpenLists(ArrowColumn column) => null;

    /// <summary>The file's name for a column's type, if <see cref="Schema"/> gives only how it is stored.</summary>
    public virtual string? LostType(ArrowColumn column) => null;

    public abstract void Dispose();
}

/// <summary>Goes through a column of lists row by row.</summary>
internal interface IListCursor : IDisposable
{
    /// <summary>How it gives the numbers, which may be wider than the column's type.</summary>
    NumberType Type { get; }

    /// <summary>Copies as many of the next row's numbers as fit.</summary>
    ListShape Next(Span<byte> numbers);
}

/// <summary>What a cell of lists holds: its length, −1 for null, and the place of its first null element, or −1.</summary>
internal readonly record struct ListShape(long Length, long FirstNull = -1)
{
    public static ListShape Null => new(-1);

    public static ListShape Of(ArrayData lists, int row)
    {
        if (lists.IsNull(row))
        {
            return Null;
        }

        (int first, int count) = lists.Extent(row);
        ArrayData elements = lists.Children[0];
        _ = elements.Fixed(first, count);
        for (int i = 0, end = elements.HasNulls() ? count : 0; i < end; i++)
        {
            if (elements.IsNull(first + i))
            {
                return new(count, i);
            }
        }

        return new(count);
    }

    /// <summary>Why the cell is no vector of this width, or null if it is one.</summary>
    public string? Fault(long width) =>
        Length < 0 ? "is null"
        : Length != width ? $"has a list of length {Length:N0}, where the vectors have {width:N0}"
        : FirstNull >= 0 ? $"has a null as element {FirstNull}"
        : null;
}
