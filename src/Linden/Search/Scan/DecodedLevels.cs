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

    /// <summary>Stores values times a factor, and returns the greatest magnitude among the products.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static float Scale(float* values, float factor, Span<float> products)
    {
        Vector<float> greatest = default;
        int i = 0;
        for (; i <= products.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector<float> product = Vector.Load(values + i) * factor;
            product.CopyTo(products[i..]);
            greatest = Vector.MaxNative(greatest, Vector.Abs(product));
        }

        float max = 0;
        for (; i < products.Length; i++)
        {
            max = float.MaxNative(max, Math.Abs(products[i] = values[i] * factor));
        }

        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            max = float.MaxNative(max, greatest[lane]);
        }

        return max;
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
        int lanes = Vector<float>.Count, count = 0;
        Span<float> scaled = stackalloc float[_length];
        (float max, float sum) = (1e-30f, 0);
        foreach (CodeRun run in _book.Layout.Runs)
        {
            float runMax = Scale(query + count, StepOf(run), scaled.Slice(count, run.Count));
            (max, sum, count) = (Math.Max(max, runMax), sum + (runMax * run.Count), count + run.Count);
        }

        scaled[count..].Clear();
        float unit = Math.Max(max / (short.MaxValue - 1), sum / (int.MaxValue / Middle)), inverse = 1 / unit;
        Vector<int> total = default, size = default;
        for (int i = 0; i < _length; i += 4 * lanes)
        {
            Vector<int> low = Pairs(scaled[i..]), high = Pairs(scaled[(i + (2 * lanes))..]);
            Vector.Narrow(low, high).Store(weights + (i / 2));
            Vector.Narrow(low >> 16, high >> 16).Store(weights + ((_length + i) / 2));
        }

        return (unit, Vector.Sum(total) * Middle, 0.51f * (Vector.Sum(size) + ((float)Middle * count)));

        // Rounds two vectors, and puts neighbouring weights in one word.
        [MethodImpl(AggressiveInlining)]
        Vector<int> Pairs(ReadOnlySpan<float> values)
        {
            Vector<int> a = Vector.ConvertToInt32Native(Vector.Round(Vector.Create(values) * inverse));
            Vector<int> b = Vector.ConvertToInt32Native(Vector.Round(Vector.Create(values[lanes..]) * inverse));
            (total, size) = (total + a + b, size + Vector.Abs(a) + Vector.Abs(b));
            return Vector.AsVectorInt32(Vector.Narrow(a, b));
        }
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
