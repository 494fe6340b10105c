using System.Runtime.InteropServices;

namespace Linden;

/// <summary>One thread's search of <see cref="InvertedRows"/>, with the same bounds as <see cref="ExactSearch"/>.</summary>
internal sealed class InvertedSearch(SearchSpace space, QueryBlock queries, int top, ulong[]? barred)
{
    // With more than one entry for so many rows, sweeping all the products costs less than walking the lists again.
    private const int RowsPerEntry = 16;

    private readonly RowCursor _cursor = RowCursor.Over(space.Rows, space.Metric);
    private readonly Nearest _nearest = new(top);
    private readonly HashSet<int> _met = [];
    private Placement _place;
    private int _query;
    private float _cut;

    /// <summary>A query's nearest rows, until the next call.</summary>
    public ReadOnlySpan<Candidate> Find(InvertedRows[] parts, int query, Placement place)
    {
        // NaN lets every row through.
        (_query, _place, _cut) = (query, place, float.NaN);
        foreach (InvertedRows part in parts)
        {
            float[] products = part.Spare.TryDequeue(out float[]? spare) ? spare : new float[part.Floors.Length];
            if (AddProducts(part, products) * RowsPerEntry > part.Count)
            {
                Sweep(part, products);
            }
            else
            {
                OfferMet(part, products);
                OfferUnmet(part);
            }

            part.Spare.Enqueue(products);
        }

        return _nearest.Drain();
    }

    /// <summary>Returns the number of entries that meet the query.</summary>
    [MethodImpl(AggressiveOptimization)]
    private long AddProducts(InvertedRows part, float[] products)
    {
        ReadOnlySpan<long> columns = queries.Rows.Columns(_query);
        long entries = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            float value = (float)(queries.Rows.Values(_query)[i] * _place.Factor);
            ReadOnlySpan<Posting> list = part.In(columns[i]);
            entries += list.Length;
            foreach (Posting posting in list)
            {
                products[posting.Row] += value * posting.Value;
            }
        }

        return entries;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Sweep(InvertedRows part, float[] products)
    {
        Span<Vector<float>> sums = MemoryMarshal.Cast<float, Vector<float>>(products.AsSpan());
        ReadOnlySpan<Vector<float>> floors = MemoryMarshal.Cast<float, Vector<float>>(part.Floors.AsSpan());
        for (int i = 0; i < sums.Length; i++)
        {
            if (!Vector.GreaterThanOrEqualAll(floors[i] - (sums[i] + sums[i]), new Vector<float>(_cut)))
            {
                for (int row = i * Vector<float>.Count; row < Math.Min(part.Count, (i + 1) * Vector<float>.Count); row++)
                {
                    Offer(part, row, products[row]);
                }
            }

            sums[i] = default;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void OfferMet(InvertedRows part, float[] products)
    {
        _met.Clear();
        foreach (long column in queries.Rows.Columns(_query))
        {
            foreach ((int row, _) in part.In(column))
            {
                if (_met.Add(row))
                {
                    Offer(part, row, products[row]);
                    products[row] = 0;
                }
            }
        }
    }

    /// <summary>Of the rows that share no column, the lowest numbered can be near; or under L2, the shortest.</summary>
    private void OfferUnmet(InvertedRows part)
    {
        double longest = double.PositiveInfinity;
        for (int i = 0, offered = 0; i < part.Count && (part.ByLength is null ? offered < top : !(part.Squares[i] > longest)); i++)
        {
            int row = part.ByLength?[i] ?? i;
            if (_met.Contains(row) || CodeStore.IsSet(barred, part.First + row))
            {
                continue;
            }

            Offer(part, row, 0);
            if (++offered == top)
            {
                // Rounding in float64 can put a slightly longer row first. No sum has more terms than there are columns.
                double rounding = 8 * (Math.Min(space.Rows.Width, int.MaxValue) + 4.0) * CentredRows<double>.UnitRoundoff;
                longest = part.Squares[i] + (rounding * (part.Squares[i] + _place.Square)) + 1e-300;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Offer(InvertedRows part, int row, float product)
    {
        if (!(part.Floors[row] - (2 * product) >= _cut) && !CodeStore.IsSet(barred, part.First + row))
        {
            Measure(part.First + row, part.Ceilings[row] - (2.0 * product) + (2 * _place.ErrorBound));
        }
    }

    private void Measure(long row, double ceiling)
    {
        _cursor.Read(row, 1);
        _nearest.Offer(new Candidate(_cursor.Distance(0, queries, _query), row, MathF.BitIncrement((float)ceiling)));
        _cut = _nearest.IsFull ? _nearest.Furthest.Ceiling : float.NaN;
    }
}
