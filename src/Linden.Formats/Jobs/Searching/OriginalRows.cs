namespace Linden.Formats;

/// <summary>The rows of some files, one file after another.</summary>
internal sealed class OriginalRows : RowSource
{
    private readonly OriginalFile[] files;
    private readonly long[] starts;
    private readonly bool isFetched;

    public OriginalRows(OriginalFile[] files)
        : base(files.Sum(file => file.Rows), files[0].Width, Array.TrueForAll(files, file => file.IsSparse))
    {
        (this.files, starts, isFetched) = (files, new long[files.Length + 1], Array.Exists(files, file => file.IsFetched));
        IsFloat32 = Array.TrueForAll(files, file => file.IsFloat32);
        for (int i = 0; i < files.Length; i++)
        {
            starts[i + 1] = starts[i] + files[i].Rows;
        }
    }

    internal override bool IsFloat32 { get; }

    /// <summary>Empty if any file is fetched from, since tuning reads every row of a source that it finds in memory.</summary>
    internal override ReadOnlySpan<byte> InMemory(long first, int count) =>
        !isFetched && FileOf(first) is var i && files[i].IsFloat32 == IsFloat32 && !files[i].IsSparse && first + count <= starts[i + 1]
            ? files[i].InMemory(first - starts[i], count)
            : [];

    internal override void ReadDense<T>(long first, Span<T> destination)
    {
        for (int i = FileOf(first); !destination.IsEmpty; first = starts[++i])
        {
            int length = (int)Math.Min(destination.Length, (starts[i + 1] - first) * Width);
            files[i].Read(first - starts[i], destination[..length]);
            destination = destination[length..];
        }
    }

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        for (int i = FileOf(first), some; count > 0; first = starts[++i], count -= some)
        {
            some = (int)Math.Min(count, starts[i + 1] - first);
            files[i].ReadSparse(first - starts[i], some, destination);
        }
    }

    private int FileOf(long row) => starts.AsSpan().BinarySearch(row) is var found && found >= 0 ? found : ~found - 1;
}
