namespace Linden;

/// <summary>How the kernels cut their work to fit the caches. MR, NR, KC and MC are as in BLIS.</summary>
internal static class BlockSizes
{
    /// <summary>Rows in the matrix product's register tile.</summary>
    public const int MR = 6;

    /// <summary>Terms that the matrix product sums before it adds them to the result. This fixes the order of summation.</summary>
    public const int KC = 512;

    /// <summary>The most pairs of 16-bit terms that are summed in 32 bits. Fewer would allow finer rounding, but cost time.</summary>
    public const int Int16KC = 128;

    /// <summary>Rows that pass over one block of the packed matrix before the next block is fetched.</summary>
    public const int MC = 32 * MR;

    /// <summary>Bytes that a Walsh-Hadamard transform finishes in the first-level cache before it combines them.</summary>
    public const int TransformBytes = 16 << 10;

    /// <summary>Bytes of short rows that go through a fast transform together.</summary>
    public const int TransformGroupBytes = 8 << 10;

    /// <summary>How far ahead a kernel that streams from memory prefetches pages into the TLB.</summary>
    public const int PagesAheadBytes = 32 << 10;

    /// <summary>Outputs whose running sums a sign matrix's kernel keeps in the second-level cache.</summary>
    public const int SignOutputs = 2048;

    /// <summary>Tables of signed sums held in the first-level cache at once. This fixes the order of summation.</summary>
    public const int SignTables = 4;

    /// <summary>Index words, of four tables each, that the AVX-512 sign kernel sums before it adds them to the result.</summary>
    public const int RegisterSignWords = 16;

    /// <summary>Bytes of a row that a search prefetches. The hardware prefetcher fetches the rest.</summary>
    public const int PrefetchBytes = 4096;

    /// <summary>Bytes of coarse codes that stay in the second-level cache while every query scans them.</summary>
    public const int ScanChunkBytes = 48 << 10;

    /// <summary>How far ahead a lone query's scan asks for codes.</summary>
    public const int ScanAheadBytes = 4096;

    /// <summary>NR, the width of the matrix product's register tile, in vectors.</summary>
    public static int NRVectors(bool manyRegisters) => manyRegisters ? 4 : 2;

    /// <summary>Bytes of the packed matrix that stay in the second-level cache: half of the smallest usual one.</summary>
    public static int PackedBlockBytes(bool manyRegisters) => manyRegisters ? 512 << 10 : 256 << 10;
}
