namespace Linden;

/// <summary>
/// Every row's levels, decoded once to a byte each, with its factors after them. An estimate from these costs a tenth of one from the
/// code, and is within about 1% of a coordinate's spread of it.
/// </summary>
internal sealed unsafe class DecodedLevels
{
    private const int Middle = 128, Range = 127, PieceRows = 256, DecodedPerQuery = 400, MaxSmallBytes = 512 << 20;

    private readonly CodeBook _book;
    private readonly AlignedArray<byte> _table;
    private readonly int _length, _rows;

    /// <summary>Decodes a store. Rows that <paramref name="earlier"/> has are taken from it, and any room that it has to spare.</summary>
    public DecodedLevels(CodeStore store, DecodedLevels? earlier, int threads)
    {
        (_book, _rows, _length) = (store.Book, store.Rows, RowLength(store.Book.Layout));
        int known = earlier?._rows ?? 0;

        // An earlier table never looks past its own rows, so adding to it in place disturbs no search.
        _table = earlier?._table.Length >= (long)_rows * _length ? earlier._table : new((_rows + (known / 2L)) * _length);
        if (earlier is not null && earlier._table != _table)
        {
            Buffer.MemoryCopy(earlier._table.Pointer, _table.Pointer, _table.Length, (long)known * _length);
            GC.KeepAlive(earlier);
        }

        Workers.ForRanges(_rows - known, PieceRows, threads, (first, count) => Fill(store, known + (int)first, count));
    }

    public static int RowLength(CodeLayout layout) => Sizes.RoundUp(layout.Coordinates + sizeof(RowFactors), Sizes.CacheLine);

    /// <summary>Whether so many queries, or an unknown number, would otherwise decode more rows than there are.</summary>
    public static bool Repays(CodeStore store, long? queries) => !(queries * DecodedPerQuery < store.Rows);

    public static bool IsSmall(CodeStore store) => (long)store.Rows * RowLength(store.Book.Layout) <= MaxSmallBytes;

    /// <summary>Moves to the front the rows whose codes may be among the nearest so many, and returns their number.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Screen(InstructionSet set, CodedQuery* query, int top, Span<int> rows, Span<double> room)
    {
        Estimate(set, query, rows, room, errors: -1);
        var nearest = new Nearest(top);
        for (int i = 0; i < rows.Length; i++)
        {
            nearest.Offer(new Candidate(room[i], i));
        }

        Estimate(set, query, rows, room, errors: 1);
        int kept = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[kept] = rows[i];
            kept += nearest.IsFull && room[i] > nearest.Furthest.Distance ? 0 : 1;
        }

        return kept;
    }

    /// <summary>With <paramref name="errors"/> 1 or −1, gives a lower or an upper bound on each distance that the codes give.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Estimate(InstructionSet set, CodedQuery* query, ReadOnlySpan<int> rows, Span<double> distances, int errors = 0)
    {
        const int Piece = 256;
        short* weights = stackalloc short[_length];
        int* products = stackalloc int[Piece];
        (float unit, int offset, float bound) = Weigh(query->Rotated, weights);
        fixed (int* numbers = rows)
        {
            for (int first = 0; first < rows.Length; first += Piece)
            {
                int count = Math.Min(Piece, rows.Length - first);
                set.Run<float, ByteProductKernel>(new(_table.Pointer, _length, weights, numbers + first, count, products));
                for (int i = 0; i < count; i++)
                {
                    distances[first + i] =
                        query->Distance(_book, *FactorsOf(numbers[first + i]), unit * (products[i] - offset + (errors * bound)));
                }
            }
        }

        GC.KeepAlive(this);
    }

    /// <summary>The standard deviation that rounding the levels to bytes gives their product with a query of length 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Noise(float* query)
    {
        double variance = 0;
        foreach (CodeRun run in _book.Layout.Runs)
        {
            variance += WideSums.Products(query, query, run.Count).Square * StepOf(run) * StepOf(run) / 12;
            query += run.Count;
        }

        return Math.Sqrt(variance);
    }

    private float StepOf(CodeRun run) => _book.Layout.Gain * run.Spread * Quantiser.Of(run.Bits).Top / Range;

    private RowFactors* FactorsOf(int row) => (RowFactors*)(_table.Pointer + ((row + 1L) * _length)) - 1;

    /// <summary>
    /// Rounds a query to 16 bits, so coarsely that no product can pass 31. Returns their unit, the product at the middle, and a bound on
    /// the error that both roundings give a product.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private (float Unit, int Offset, float Bound) Weigh(float* query, short* weights)
    {
        (float max, float sum) = (1e-30f, 0);
        float* value = query;
        foreach (CodeRun run in _book.Layout.Runs)
        {
            float runMax = 0;
            for (float* end = value + run.Count; value < end; value++)
            {
                runMax = float.MaxNative(runMax, Math.Abs(*value));
            }

            (max, sum) = (Math.Max(max, runMax * StepOf(run)), sum + (runMax * StepOf(run) * run.Count));
        }

        float unit = Math.Max(max / (short.MaxValue - 1), sum / (int.MaxValue / Middle));
        new Span<short>(weights, _length).Clear();
        (int i, int total, int size, int half) = (0, 0, 0, _length / 2);
        foreach (CodeRun run in _book.Layout.Runs)
        {
            float scale = StepOf(run) / unit;
            for (int end = i + run.Count; i < end; i++)
            {
                int weight = float.ConvertToIntegerNative<int>(MathF.Round(query[i] * scale));
                weights[((i & 1) * half) + (i >> 1)] = (short)weight;
                (total, size) = (total + weight, size + (weight < 0 ? -weight : weight));
            }
        }

        return (unit, total * Middle, 0.51f * (size + ((float)Middle * i)));
    }

    [MethodImpl(AggressiveOptimization)]
    private void Fill(CodeStore store, int first, int count)
    {
        CodeLayout layout = _book.Layout;
        int lanes = Processor.Best.Lanes<float>();
        using var room = new Scratch<float>(((layout.Coordinates + (long)layout.Words) * lanes) + layout.Bytes);
        float* values = room.Pointer, words = values + ((long)layout.Coordinates * lanes);
        byte* code = (byte*)(words + (layout.Words * lanes));
        for (int start = first; start < first + count; start += lanes)
        {
            int some = Math.Min(lanes, first + count - start);
            for (int lane = 0; lane < some; lane++)
            {
                store.Locate(start + lane, out int place).CopyCode(place, code);
                RowEncoder.ToLane(code, layout.Words, words + lane, lanes);
                *FactorsOf(start + lane) = RowFactors.Read(new ReadOnlySpan<byte>(code, layout.Bytes), layout.FactorBytes);
            }

            Processor.Best.Run<float, TrellisDecodeKernel>(new(layout, words, values, null, null));
            for (int lane = 0; lane < some; lane++)
            {
                byte* to = _table.Pointer + ((long)(start + lane) * _length);
                float* from = values + lane;
                foreach (CodeRun run in layout.Runs)
                {
                    float scale = 1 / StepOf(run);
                    for (byte* end = to + run.Count; to < end; to++, from += lanes)
                    {
                        *to = (byte)float.ConvertToIntegerNative<int>((*from * scale) + (Middle + 0.5f));
                    }
                }
            }
        }

        GC.KeepAlive(store);
    }
}
