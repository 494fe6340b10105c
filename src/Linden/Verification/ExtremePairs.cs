namespace Linden;

/// <summary>The pairs with the least r, or the greatest, of all that were offered. Ties go to the lower rows.</summary>
internal sealed class ExtremePairs(int capacity, bool greatest)
{
    // The top of the heap is the least extreme pair, which is evicted first.
    private readonly PriorityQueue<PairRatio, (double Severity, long First, long Second)> _kept = new();

    /// <summary>The r that a pair must reach to be kept.</summary>
    public double Cut { get; private set; } = greatest ? double.NegativeInfinity : double.PositiveInfinity;

    public void Offer(PairRatio pair)
    {
        double ratio = pair.Ratio;
        if (greatest ? ratio < Cut : ratio > Cut)
        {
            return;
        }

        _kept.Enqueue(pair, (greatest ? ratio : -ratio, -pair.First, -pair.Second));
        if (_kept.Count > capacity)
        {
            _kept.Dequeue();
        }

        if (_kept.Count == capacity)
        {
            Cut = _kept.Peek().Ratio;
        }
    }

    public void Merge(ExtremePairs other)
    {
        foreach ((PairRatio pair, _) in other._kept.UnorderedItems)
        {
            Offer(pair);
        }
    }

    /// <summary>The worst first. A sample can draw a pair twice, but it is listed once.</summary>
    public PairRatio[] Sorted() =>
        [.. _kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element).Distinct()];
}
