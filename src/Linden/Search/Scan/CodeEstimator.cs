namespace Linden;

/// <summary>Estimates distances to chosen rows from their whole codes. For one thread.</summary>
internal sealed unsafe class CodeEstimator(CodeStore store, InstructionSet set) : IDisposable
{
    private readonly Scratch<float> _room =
        new(((store.Book.Layout.Coordinates + store.Book.Layout.Words + 1L) * set.Lanes<float>()) + store.Book.Layout.Bytes);

    [MethodImpl(AggressiveOptimization)]
    public void Estimate(CodedQuery* query, ReadOnlySpan<int> rows, Span<double> distances)
    {
        CodeLayout layout = store.Book.Layout;
        int lanes = set.Lanes<float>();
        float* values = _room.Pointer, words = values + ((long)layout.Coordinates * lanes), products = words + (layout.Words * lanes);
        byte* code = (byte*)(products + lanes);
        Span<RowFactors> factors = stackalloc RowFactors[lanes];
        for (int first = 0; first < rows.Length; first += lanes)
        {
            int some = Math.Min(lanes, rows.Length - first);
            for (int lane = 0; lane < some; lane++)
            {
                if (first + lanes + lane < rows.Length)
                {
                    store.Locate(rows[first + lanes + lane], out int next).Prefetch(next);
                }

                store.Locate(rows[first + lane], out int place).CopyCode(place, code);
                RowEncoder.ToLane(code, layout.Words, words + lane, lanes);
                factors[lane] = RowFactors.Read(new ReadOnlySpan<byte>(code, layout.Bytes), layout.FactorBytes);
            }

            set.Run<float, TrellisDecodeKernel>(new(layout, words, values, query->Rotated, products));
            for (int lane = 0; lane < some; lane++)
            {
                distances[first + lane] = query->Distance(store.Book, factors[lane], products[lane]);
            }
        }
    }

    public void Dispose() => _room.Dispose();
}
