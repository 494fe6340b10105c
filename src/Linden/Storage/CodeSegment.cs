namespace Linden;

/// <summary>
/// Consecutive rows that never change, in memory or in a mapped file. Their heads (the coarse planes and the factors) lie in the blocks
/// that <see cref="CodeChunk"/> describes, and their tails (the rest of each code) follow one another.
/// </summary>
internal sealed unsafe class CodeSegment(CodeLayout layout, byte* heads, byte* tails, int count, Func<int, RowId>? ids, object? owner)
{
    private const int Block = CodeChunk.BlockRows;

    private int[]? _zeros;

    public byte* Heads => heads;

    public int Count => count;

    /// <summary>Each row's id, if the rows have ids.</summary>
    public Func<int, RowId>? Ids => ids;

    /// <summary>What keeps the memory alive; null for a mapped file.</summary>
    public object? Owner => owner;

    /// <summary>The rows that are marked as all zeros.</summary>
    public int[] Zeros => _zeros ??= FindZeros();

    public static int HeadBytes(CodeLayout layout) => layout.CoarseBytes + CodeLayout.ScanFactorBytes;

    /// <summary>Copies codes to a segment of its own.</summary>
    public static CodeSegment Of(CodeLayout layout, ReadOnlySpan<byte> codes, RowId[]? ids)
    {
        int count = codes.Length / layout.Bytes, padded = Sizes.RoundUp(count, CodeChunk.PanelRows);
        var memory = new AlignedArray<byte>((long)padded * layout.Bytes);
        byte* tails = memory.Pointer + ((long)padded * HeadBytes(layout));
        Arrange(layout, codes, memory.Pointer, tails);
        return new CodeSegment(layout, memory.Pointer, tails, count, ids is null ? null : row => ids[row], memory);
    }

    /// <summary>Splits codes into heads and tails.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Arrange(CodeLayout layout, ReadOnlySpan<byte> codes, byte* heads, byte* tails)
    {
        (int bytes, int coarse, int head) = (layout.Bytes, layout.CoarseBytes, HeadBytes(layout));
        fixed (byte* all = codes)
        {
            for (int row = 0; row < codes.Length / bytes; row++)
            {
                byte* code = all + ((long)row * bytes), block = heads + ((long)(row / Block) * Block * head), to = block + (row % Block);
                for (int i = 0; i < coarse; i++, to += Block)
                {
                    *to = code[i];
                }

                *(uint*)(block + (coarse * Block) + CodeChunk.WordOffset(row % Block)) = Unsafe.ReadUnaligned<uint>(code + bytes - 5);
                to[4 * Block] = code[bytes - 1];
                Unsafe.CopyBlockUnaligned(tails + ((long)row * (bytes - head)), code + coarse, (uint)(bytes - head));
            }
        }
    }

    /// <summary>Puts a row's code together again.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void CopyCode(int row, byte* code)
    {
        (int bytes, int coarse, int tail) = (layout.Bytes, layout.CoarseBytes, layout.Bytes - HeadBytes(layout));
        byte* from = BlockOf(row) + (row % Block);
        for (int i = 0; i < coarse; i++, from += Block)
        {
            code[i] = *from;
        }

        Unsafe.CopyBlockUnaligned(code + coarse, tails + ((long)row * tail), (uint)tail);
        Unsafe.WriteUnaligned(code + bytes - 5, WordOf(row));
        code[bytes - 1] = from[4 * Block];
    }

    [MethodImpl(AggressiveOptimization)]
    public void Prefetch(int row)
    {
        int tail = layout.Bytes - HeadBytes(layout);
        Processor.Prefetch(tails + ((long)row * tail), tails + ((row + 1L) * tail) + Sizes.CacheLine - 1);
        Processor.Prefetch(BlockOf(row), BlockOf(row) + (Block * HeadBytes(layout)));
    }

    /// <summary>A row's factors, as precisely as a scan reads them.</summary>
    [MethodImpl(AggressiveInlining)]
    public RowFactors ScanFactors(int row) => RowFactors.Of(WordOf(row), 0);

    [MethodImpl(AggressiveInlining)]
    private byte* BlockOf(int row) => heads + ((long)((uint)row / Block) * Block * HeadBytes(layout));

    [MethodImpl(AggressiveInlining)]
    private uint WordOf(int row) => *(uint*)(BlockOf(row) + (layout.CoarseBytes * Block) + CodeChunk.WordOffset(row % Block));

    [MethodImpl(AggressiveOptimization)]
    private int[] FindZeros()
    {
        var zeros = new List<int>();
        for (int row = 0; row < count; row++)
        {
            if (WordOf(row) == RowFactors.ZeroWord)
            {
                zeros.Add(row);
            }
        }

        return [.. zeros];
    }
}
