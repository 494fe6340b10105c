namespace Linden;

/// <summary>A row that was measured.</summary>
/// <param name="Distance">Less is nearer, so an inner product is negated.</param>
/// <param name="Row">Its number.</param>
/// <param name="Ceiling">A bound on its score in the <see cref="SearchSpace"/>.</param>
internal readonly record struct Candidate(double Distance, long Row, float Ceiling = 0) : IComparable<Candidate>
{
    public bool IsBefore(in Candidate other) => Distance < other.Distance || (Distance == other.Distance && Row < other.Row);

    public int CompareTo(Candidate other) => IsBefore(other) ? -1 : other.IsBefore(this) ? 1 : 0;
}

/// <summary>The nearest rows so far, in a heap with the furthest on top.</summary>
internal sealed class Nearest(int top)
{
    private readonly Candidate[] _heap = new Candidate[top];
    private int _count;

    public int Count => _count;

    public bool IsFull => _count == top;

    public Candidate Furthest => _heap[0];

    [MethodImpl(AggressiveOptimization)]
    public void Offer(Candidate candidate)
    {
        int place = 0;
        if (!IsFull)
        {
            for (place = _count++; place > 0 && _heap[(place - 1) / 2].IsBefore(candidate); place = (place - 1) / 2)
            {
                _heap[place] = _heap[(place - 1) / 2];
            }
        }
        else if (candidate.IsBefore(_heap[0]))
        {
            for (int child = 1; child < top; place = child, child = (2 * child) + 1)
            {
                child += child + 1 < top && _heap[child].IsBefore(_heap[child + 1]) ? 1 : 0;
                if (!candidate.IsBefore(_heap[child]))
                {
                    break;
                }

                _heap[place] = _heap[child];
            }
        }
        else
        {
            return;
        }

        _heap[place] = candidate;
    }

    /// <summary>Empties the heap, and gives what it held, nearest first, until the next offer.</summary>
    public ReadOnlySpan<Candidate> Drain()
    {
        Span<Candidate> all = _heap.AsSpan(0, _count);
        all.Sort();
        _count = 0;
        return all;
    }
}
