namespace Linden;

/// <summary>
/// A source, followed by copies of rows that were added to it. Adding gives a new source, and disturbs no reader of this one.
/// </summary>
internal sealed class JoinedRows : RowSource
{
    // A last part with fewer numbers is copied into the next, so that adding rows one by one leaves few parts.
    private const int SmallPart = 1 << 16, MaxPart = 1 << 26;

    private readonly RowSource[] _parts;
    private readonly long[] _starts;

    private JoinedRows(RowSource[] parts)
        : base(parts.Sum(part => part.Rows), parts[0].Width, parts[0].IsSparse)
    {
        (_parts, _starts, IsFloat32) = (parts, new long[parts.Length], Array.TrueForAll(parts, part => part.IsFloat32));
        for (int i = 1; i < parts.Length; i++)
        {
            _starts[i] = _starts[i - 1] + parts[i - 1].Rows;
        }
    }

    internal override bool IsFloat32 { get; }

    /// <summary>The new rows are copied, dense or sparse as the earlier ones are.</summary>
    public static JoinedRows Of(RowSource earlier, RowSource more)
    {
        List<RowSource> parts = earlier is JoinedRows joined ? [.. joined._parts] : [earlier];
        long size = earlier.IsSparse && more.IsSparse ? 64 : earlier.Width, piece = Math.Max(1, MaxPart / size);
        for (long first = 0; first < more.Rows; first += piece)
        {
            RowBlock added = new RowBlock(more).Add(more, first, (int)Math.Min(piece, more.Rows - first));
            added = added.IsSparse == earlier.IsSparse ? added : added.IsSparse ? added.ToDense() : added.ToSparse();
            bool isFloat32 = more.IsFloat32;
            if (parts is [_, .., var last] && last.Rows * size < SmallPart)
            {
                added = new RowBlock(last).Add(last, 0, (int)last.Rows).Add(added.AsSource(), 0, added.Count);
                isFloat32 &= last.IsFloat32;
                parts.RemoveAt(parts.Count - 1);
            }

            parts.Add(isFloat32 && !added.IsSparse ? AsFloats(added) : added.AsSource());
        }

        return new JoinedRows([.. parts]);
    }

    internal override void ReadDense<T>(long first, Span<T> destination)
    {
        for (int part = PartOf(first); !destination.IsEmpty; first = _starts[part] + _parts[part].Rows, part++)
        {
            int length = (int)Math.Min(destination.Length, (_starts[part] + _parts[part].Rows - first) * Width);
            _parts[part].ReadDense(first - _starts[part], destination[..length]);
            destination = destination[length..];
        }
    }

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        for (int part = PartOf(first), some; count > 0; part++, first += some, count -= some)
        {
            some = (int)Math.Min(count, _starts[part] + _parts[part].Rows - first);
            _parts[part].ReadSparse(first - _starts[part], some, destination);
        }
    }

    internal override ReadOnlySpan<byte> InMemory(long first, int count)
    {
        int index = PartOf(first);
        (RowSource part, long place) = (_parts[index], first - _starts[index]);
        return part.IsFloat32 == IsFloat32 && place + count <= part.Rows ? part.InMemory(place, count) : [];
    }

    private static RowSource AsFloats(RowBlock rows)
    {
        float[] values = new float[rows.AllValues.Length];
        rows.AsSource().ReadDense<float>(0, values);
        return Of<float>(values, rows.Width);
    }

    private int PartOf(long row) => Array.BinarySearch(_starts, row) is var found && found >= 0 ? found : ~found - 1;
}
