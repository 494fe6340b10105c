using System.Numerics.Tensors;

namespace Linden;

/// <summary>
/// The vectors that a map must keep for a metric's neighbours, from a sample of rows. Their second moment, which is never centred,
/// gives the directions.
/// </summary>
/// <remarks>
/// L2 sees only differences, so it takes those of random pairs, at length 1 so that far rows cannot outweigh the rest. The cosine
/// takes rows at length 1. The inner product takes rows as they are, since the long ones are the neighbours.
/// </remarks>
internal sealed class NeighbourSample
{
    private readonly RowSource _rows;
    private readonly Metric _metric;
    private readonly long[] _numbers;
    private readonly double _longest;

    public NeighbourSample(RowSource rows, Metric metric, int size, RandomStream random)
    {
        (_rows, _metric) = (rows, metric);
        _numbers = random.Distinct(long.MaxValue, (int)Math.Min(size, rows.Rows), rows.Rows);
        Array.Sort(random.WithReplacement(long.MaxValue - 1, _numbers.Length, int.MaxValue), _numbers);
        var row = new RowBlock(rows);
        _longest = metric == Metric.Dot ? _numbers.Max(number => row.Clear().Add(rows, number, 1).Length(0)) : 0;
    }

    public int Count => _numbers.Length;

    /// <summary>Adds one vector to a block that is dense or sparse as the rows are.</summary>
    private void AddTo(RowBlock block, int index, RowBlock scratch)
    {
        if (_metric != Metric.L2)
        {
            block.Add(_rows, _numbers[index], 1);
        }
        else
        {
            scratch.Clear().Add(_rows, [_numbers[index], _numbers[(index + 1) % Count]]);
            if (block.IsSparse)
            {
                TensorPrimitives.Negate(scratch.Values(1), scratch.Values(1));
                block.AddSparse<double>(scratch.Sparse.Columns, scratch.AllValues);
            }
            else
            {
                TensorPrimitives.Subtract(scratch.Values(0), scratch.Values(1), block.AddDense(1));
            }
        }

        Span<double> added = block.Values(block.Count - 1);
        double length = _metric == Metric.Dot ? _longest : RowBlock.Length(added);
        if (length > 0 && double.IsFinite(length))
        {
            TensorPrimitives.Divide(added, length, added);
        }
        else
        {
            added.Clear();
        }
    }

    /// <summary>The vectors from <paramref name="first"/> on, until there are so many, or so many stored numbers.</summary>
    public RowBlock Read(int first, int count, int maxNumbers = int.MaxValue)
    {
        RowBlock block = new(_rows), scratch = new(_rows);
        for (int i = first; i < Math.Min(Count, first + count) && block.AllValues.Length < maxNumbers; i++)
        {
            AddTo(block, i, scratch);
        }

        return block;
    }
}
