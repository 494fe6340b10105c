namespace Linden;

/// <summary>Some of a source's rows, numbered from 0, without a copy. The source must outlive it.</summary>
internal sealed class RowSubset : RowSource
{
    private readonly RowSource _all;
    private readonly Func<long, long> _number;

    private RowSubset(RowSource all, long rows, Func<long, long> number)
        : base(rows, all.Width, all.IsSparse) => (_all, _number) = (all, number);

    internal override bool IsFloat32 => _all.IsFloat32;

    /// <summary>The rows with these numbers, which ascend.</summary>
    public static RowSubset Of(RowSource all, long[] numbers) => new(all, numbers.Length, row => numbers[row]);

    public static RowSubset Range(RowSource all, long first, long count) =>
        new(all, count, row => first + row) { FirstRow = all.FirstRow + first };

    /// <summary>All rows except those with these numbers, which ascend.</summary>
    public static RowSubset Except(RowSource all, long[] numbers) =>
        new(all, all.Rows - numbers.Length, row => row + Bisection.MinInteger(-1, numbers.Length, i => numbers[i] - i > row));

    /// <summary>A row's number in the source.</summary>
    public long Number(long row) => _number(row);

    internal override void ReadDense<T>(long first, Span<T> destination)
    {
        for (int width = (int)Width, run; !destination.IsEmpty; first += run, destination = destination[(run * width)..])
        {
            run = Run(first, destination.Length / width);
            _all.ReadDense(_number(first), destination[..(run * width)]);
        }
    }

    internal override void ReadSparse(long first, int count, RowBlock destination)
    {
        for (int run; count > 0; first += run, count -= run)
        {
            run = Run(first, count);
            _all.ReadSparse(_number(first), run, destination);
        }
    }

    internal override ReadOnlySpan<byte> InMemory(long first, int count) =>
        count > 0 && AreAdjacent(first, count) ? _all.InMemory(_number(first), count) : [];

    private bool AreAdjacent(long first, long count) => _number(first + count - 1) - _number(first) == count - 1;

    /// <summary>How many of the next rows one read of the source can give.</summary>
    private int Run(long first, int most) =>
        AreAdjacent(first, most) ? most : (int)Bisection.MinInteger(1, most, count => !AreAdjacent(first, count)) - 1;
}
