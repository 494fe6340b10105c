namespace Linden;

/// <summary>Sorts candidates by dealing them into buckets of equal width, which leaves few comparisons to make.</summary>
internal static unsafe class CandidateSort
{
    private const int Few = 24;

    /// <summary>Writes the candidates to <paramref name="sorted"/>, which is as long, nearest first.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Sort(ReadOnlySpan<Candidate> all, Span<Candidate> sorted)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (ref readonly Candidate each in all)
        {
            (least, most) = (each.Distance < least ? each.Distance : least, each.Distance > most ? each.Distance : most);
        }

        int buckets = (int)Math.Min(4L * all.Length, 1 << 20);
        double scale = (buckets - 1) / (most - least);
        if (all.Length <= Few || !double.IsNormal(scale))
        {
            all.CopyTo(sorted);
            Finish(sorted, all.Length);
            return;
        }

        using var scratch = new Scratch<int>(buckets);
        var starts = new Span<int>(scratch.Pointer, buckets);
        starts.Clear();
        foreach (ref readonly Candidate each in all)
        {
            starts[(int)((each.Distance - least) * scale)]++;
        }

        int fullest = 0;
        for (int bucket = 0, start = 0; bucket < starts.Length; bucket++)
        {
            int count = starts[bucket];
            (starts[bucket], start, fullest) = (start, start + count, Math.Max(fullest, count));
        }

        foreach (ref readonly Candidate each in all)
        {
            sorted[starts[(int)((each.Distance - least) * scale)]++] = each;
        }

        Finish(sorted, fullest);
    }

    /// <summary>Sorts candidates of which none is more than <paramref name="reach"/> from its place.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Finish(Span<Candidate> all, int reach)
    {
        if (reach > 4 * Few)
        {
            all.Sort();
            return;
        }

        for (int i = 1; i < all.Length; i++)
        {
            Candidate next = all[i];
            int place = i;
            for (; place > 0 && next.IsBefore(all[place - 1]); place--)
            {
                all[place] = all[place - 1];
            }

            all[place] = next;
        }
    }
}
