namespace Linden.Formats;

/// <summary>One number of a sparse file. <see cref="Row"/> says which vector has it.</summary>
internal readonly record struct Entry(long Row, long Column, double Value) : IComparable<Entry>
{
    /// <summary>The entry at a place in the file, whose columns may be the vectors.</summary>
    public static Entry At(long fileRow, long fileColumn, double value, bool transposed) =>
        transposed ? new Entry(fileColumn, fileRow, value) : new Entry(fileRow, fileColumn, value);

    // The value breaks ties, so that repeats add up to the same bits in whatever order they came.
    public int CompareTo(Entry other) =>
        Row != other.Row ? Row.CompareTo(other.Row)
        : Column != other.Column ? Column.CompareTo(other.Column)
        : Value.CompareTo(other.Value);
}
