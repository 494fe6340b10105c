using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Linden;

/// <summary>
/// A sign matrix for floats on AVX-512. The signed sums of five binary or three ternary inputs come in opposite pairs, and one
/// of each fits a register. A permute looks them up for 16 outputs, so no batch is needed. A word holds one output's indices
/// into four such tables, with a bit for each that says whether to subtract.
/// </summary>
internal sealed unsafe class RegisterSignMatrix<TAlphabet> : SignMatrix<float, TAlphabet>
    where TAlphabet : ISignAlphabet
{
    private const int Lanes = 16;
    private const int Table = Lanes;
    private const int WordTables = 4;
    private const int SlabWords = BlockSizes.RegisterSignWords;
    private const int SlabTables = SlabWords * WordTables;
    private const int Panel = 4 * Lanes;
    private const int TileRows = 4;
    private const int BlockRows = 8 * TileRows;

    // Slab after slab, panel after panel, word after word.
    private readonly AlignedArray<uint> _words;
    private readonly int _paddedOutputs;

    public RegisterSignMatrix(int columns, int outputs)
        : base(outputs)
    {
        _paddedOutputs = Sizes.RoundUp(outputs, Panel);
        _words = new AlignedArray<uint>(Sizes.DivideUp(columns, SlabColumns) * SlabLength);
    }

    public override int SlabColumns => SlabTables * Group;

    private static int Group
    {
        [MethodImpl(AggressiveInlining)]
        get => TAlphabet.Radix == 2 ? 5 : 3;
    }

    // The last signs lie past their word, and must not touch a slab that another thread draws.
    private long SlabLength => ((long)SlabWords * _paddedOutputs) + Lanes;

    [MethodImpl(AggressiveOptimization)]
    public override void Multiply(float* rows, long stride, long count, float scale, float* result, bool add)
    {
        using var scratch = new Scratch<float>((((TileRows * SlabTables) + Group) * Table) + SlabColumns + (Panel * TileRows));
        float* tables = scratch.Pointer, patterns = tables + (TileRows * SlabTables * Table);
        float* edge = patterns + (Group * Table), padded = edge + (Panel * TileRows);
        FillPatterns(patterns, scale);
        for (long top = 0; top < count; top += BlockRows)
        {
            long bottom = Math.Min(count, top + BlockRows);
            for (int column = 0, slab = 0; column < Columns; column += SlabColumns, slab++)
            {
                int columns = Math.Min(SlabColumns, Columns - column), words = Sizes.DivideUp(columns, WordTables * Group);
                for (long row = top, tile; row < bottom; row += tile)
                {
                    tile = bottom - row >= TileRows ? TileRows : 1;
                    for (int i = 0; i < tile; i++)
                    {
                        float* inputs = rows + ((row + i) * stride) + column;
                        Processor.Prefetch(inputs + (TileRows * stride), inputs + (TileRows * stride) + columns);
                        Build(Pad(inputs, columns, padded), words * WordTables, patterns, tables + (i * SlabTables * Table));
                    }

                    Sweep(tables, slab, words, (int)tile, result + (row * Outputs), add || slab > 0, edge);
                }
            }
        }

        GC.KeepAlive(this);
    }

    [MethodImpl(AggressiveOptimization)]
    protected override void DrawSlab(RandomStream stream, long firstColumn, int slab)
    {
        using var indices = new Scratch<byte>(_paddedOutputs);
        new Span<byte>(indices.Pointer, _paddedOutputs).Clear();
        uint* words = SlabAt(slab);
        new Span<uint>(words, (int)SlabLength).Clear();
        Vector512<uint> lastIndex = Vector512.Create(TAlphabet.Radix == 2 ? 31u : 26u), signBit = Vector512.Create(1u << 31);
        for (int table = 0; table < SlabTables; table++)
        {
            DrawIndices(stream, firstColumn, (slab * SlabColumns) + (table * Group), Group, new Span<byte>(indices.Pointer, Outputs));
            for (int output = 0; output < Outputs; output += Lanes)
            {
                uint* word = words + (output / Panel * SlabWords * Panel) + (table / WordTables * Panel) + (output % Panel);
                word = (uint*)((byte*)word + (table % WordTables));
                Vector512<uint> index = Avx512F.ConvertToVector512UInt32(Vector128.Load(indices.Pointer + output));
                Vector512<uint> opposite = lastIndex - index, subtract = Vector512.LessThan(opposite, index);
                (Vector512.Load(word) | Vector512.ConditionalSelect(subtract, opposite | signBit, index)).Store(word);
            }
        }
    }

    /// <summary>For each input of a group, its scaled sign in each entry of the table.</summary>
    private static void FillPatterns(float* patterns, float scale)
    {
        for (int entry = 0; entry < Table; entry++)
        {
            for (int input = 0, digits = entry; input < Group; input++, digits /= TAlphabet.Radix)
            {
                patterns[(input * Table) + entry] = scale * (1 - (digits % TAlphabet.Radix * 2 / (TAlphabet.Radix - 1)));
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Build(float* inputs, int count, float* patterns, float* tables)
    {
        Vector512<float> p0 = Vector512.Load(patterns), p1 = Vector512.Load(patterns + Table);
        Vector512<float> p2 = Vector512.Load(patterns + (2 * Table));
        for (int i = 0; i < count; i++, inputs += Group, tables += Table)
        {
            Vector512<float> sums = Add(Add(p0 * Vector512.Create(*inputs), inputs + 1, p1), inputs + 2, p2);
            if (TAlphabet.Radix == 2)
            {
                sums = Add(sums, inputs + 3, Vector512.Load(patterns + (3 * Table)));
                sums = Add(sums, inputs + 4, Vector512.Load(patterns + (4 * Table)));
            }

            sums.Store(tables);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Add(Vector512<float> sums, float* input, Vector512<float> signs) =>
        Avx512F.FusedMultiplyAdd(Vector512.Create(*input), signs, sums);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Look<TRows>(float* tables, uint* words, int count, float* c, long stride, bool add)
        where TRows : ICount
    {
        const int Row = SlabTables * Table;
        Vector512<float> a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
        Vector512<float> c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
        Vector512<int> signBit = Vector512.Create(int.MinValue), one = Vector512.Create(1f).AsInt32();
        for (; count > 0; count--, words += Panel)
        {
            // Only a lane's low four bits and its sign are read, so loading a byte further on does the work of a shift.
            for (byte* index = (byte*)words, end = index + WordTables; index < end; index++, tables += Table)
            {
                Vector512<int> i0 = Vector512.Load((int*)index), i1 = Vector512.Load((int*)index + Lanes);
                Vector512<int> i2 = Vector512.Load((int*)index + (2 * Lanes)), i3 = Vector512.Load((int*)index + (3 * Lanes));
                Vector512<float> s0 = Sign(i0, signBit, one), s1 = Sign(i1, signBit, one);
                Vector512<float> s2 = Sign(i2, signBit, one), s3 = Sign(i3, signBit, one);
                AddEntries(tables, i0, i1, i2, i3, s0, s1, s2, s3, ref a0, ref a1, ref a2, ref a3);
                if (TRows.Value > 1)
                {
                    AddEntries(tables + Row, i0, i1, i2, i3, s0, s1, s2, s3, ref b0, ref b1, ref b2, ref b3);
                    AddEntries(tables + (2 * Row), i0, i1, i2, i3, s0, s1, s2, s3, ref c0, ref c1, ref c2, ref c3);
                    AddEntries(tables + (3 * Row), i0, i1, i2, i3, s0, s1, s2, s3, ref d0, ref d1, ref d2, ref d3);
                }
            }
        }

        Finish(c, add, a0, a1, a2, a3);
        if (TRows.Value > 1)
        {
            Finish(c + stride, add, b0, b1, b2, b3);
            Finish(c + (2 * stride), add, c0, c1, c2, c3);
            Finish(c + (3 * stride), add, d0, d1, d2, d3);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Sign(Vector512<int> index, Vector512<int> signBit, Vector512<int> one) =>
        ((index & signBit) | one).AsSingle();

    /// <summary>Adds or subtracts, lane by lane: a fused product with ±1 is the one instruction that can.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddEntries(
        float* table, Vector512<int> i0, Vector512<int> i1, Vector512<int> i2, Vector512<int> i3,
        Vector512<float> s0, Vector512<float> s1, Vector512<float> s2, Vector512<float> s3,
        ref Vector512<float> sum0, ref Vector512<float> sum1, ref Vector512<float> sum2, ref Vector512<float> sum3)
    {
        Vector512<float> entries = Vector512.Load(table);
        sum0 = Avx512F.FusedMultiplyAdd(Avx512F.PermuteVar16x32(entries, i0), s0, sum0);
        sum1 = Avx512F.FusedMultiplyAdd(Avx512F.PermuteVar16x32(entries, i1), s1, sum1);
        sum2 = Avx512F.FusedMultiplyAdd(Avx512F.PermuteVar16x32(entries, i2), s2, sum2);
        sum3 = Avx512F.FusedMultiplyAdd(Avx512F.PermuteVar16x32(entries, i3), s3, sum3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Finish(float* row, bool add, Vector512<float> s0, Vector512<float> s1, Vector512<float> s2, Vector512<float> s3) =>
        ProductTile<Simd512<float>, Vector512<float>, float, One>.Finish<Four>(row, add, s0, s1, s2, s3);

    private uint* SlabAt(int slab) => _words.Pointer + (slab * SlabLength);

    /// <summary>The inputs themselves if they fill a slab, and otherwise a copy padded with zeros.</summary>
    private float* Pad(float* inputs, int columns, float* copy)
    {
        if (columns == SlabColumns)
        {
            return inputs;
        }

        new Span<float>(inputs, columns).CopyTo(new Span<float>(copy, columns));
        new Span<float>(copy + columns, SlabColumns - columns).Clear();
        return copy;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Sweep(float* tables, int slab, int words, int rows, float* result, bool add, float* edge)
    {
        uint* panel = SlabAt(slab);
        for (int output = 0; output < Outputs; output += Panel, panel += SlabWords * Panel)
        {
            bool whole = output + Panel <= Outputs;
            float* c = whole ? result + output : edge;
            if (rows == 1)
            {
                Look<One>(tables, panel, words, c, 0, whole && add);
            }
            else
            {
                Look<Four>(tables, panel, words, c, whole ? Outputs : Panel, whole && add);
            }

            if (!whole)
            {
                MatrixProduct.CopyEdge(edge, Panel, rows, Outputs - output, result + output, Outputs, add);
            }
        }
    }
}
