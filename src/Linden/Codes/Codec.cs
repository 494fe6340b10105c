using static System.FormattableString;

namespace Linden;

/// <summary>
/// Turns each row into a code of a few bytes, from which its inner products and distances can be estimated: a rotation, trellis-coded
/// rounding, and a factor that makes inner products unbiased. It is immutable, and safe to share between threads.
/// </summary>
/// <example>
/// <code>
/// Codec codec = Codec.Learn(RowSource.Of&lt;float&gt;(rows, 384), bytes: 104, new() { Metric = Metric.Cosine });
/// var codes = new byte[rows.Length / 384 * codec.Bytes];
/// codec.Encode(rows, codes);
/// </code>
/// </example>
public sealed unsafe partial class Codec
{
    internal Codec(CodeBook book) => Book = book;

    /// <summary>The width of the rows.</summary>
    public int InputDimension => Book.Width;

    /// <summary>The size of one row's code, its factors included.</summary>
    public int Bytes => Book.Layout.Bytes;

    /// <summary>Whether the codes are random or learnt.</summary>
    public CodeKind Codes => Book.IsLearnt ? CodeKind.Learnt : CodeKind.Random;

    /// <summary>What makes a row near. Under <see cref="Metric.Cosine"/>, rows are coded and decoded at length 1.</summary>
    public Metric Metric => Book.Metric;

    /// <summary>The rotation of random codes; null for learnt ones.</summary>
    public ProjectionMethod? Method => Book.Method;

    /// <summary>The seed of the rotations and of any sample.</summary>
    public ulong Seed => Book.Seed;

    internal CodeBook Book { get; }

    /// <summary>The bytes of a code with so many bits for each coordinate, and the factors.</summary>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="bits">Above 0 and at most 8. It need not be whole.</param>
    public static int BytesFor(long inputDimension, double bits)
    {
        int width = CodeSizes.RequireWidth(inputDimension);
        return bits is > 0 and <= Quantiser.MaxBits
            ? CodeSizes.WithFactors(width, Math.Max(1, (int)Math.Ceiling((bits * width / 8) - 1e-9)))
            : throw new ArgumentException(Invariant($"The bits of a coordinate must be above 0 and at most 8, not {bits}."));
    }

    /// <summary>Makes random codes, which need no data. The same arguments give the same codec on any machine.</summary>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="bytes">The size of one row's code.</param>
    /// <param name="options">The metric, the rotation and the seed.</param>
    /// <exception cref="ArgumentException">The width or the size is out of range, or the options ask for learnt codes.</exception>
    public static Codec Create(long inputDimension, int bytes, CodecOptions? options = null)
    {
        int width = Check(inputDimension, bytes, options ??= new());
        if (options.Codes == CodeKind.Learnt)
        {
            throw new ArgumentException("Learnt codes need rows to learn from.");
        }

        ProjectionMethod method = CodeSizes.RequireRotation(options.Method ?? ProjectionMethod.Hadamard, width);
        (int Count, int Bits)[] runs = BitAllocation.Even(width, bytes - CodeSizes.FactorBytes(width, bytes));
        float[] spreads = Array.ConvertAll(runs, _ => (float)(1 / Math.Sqrt(width)));
        CodeLayout layout = BitAllocation.Layout(runs, spreads, [1, 1, 1], width, bytes, null);
        return new Codec(new CodeBook(options.Metric, width, layout, options.Seed, method));
    }

    /// <summary>Encodes rows. A row's code is the same bits whatever the threads and the rows beside it.</summary>
    /// <param name="rows">Rows of <see cref="InputDimension"/> numbers, one after another.</param>
    /// <param name="codes">Room for exactly <see cref="Bytes"/> for each.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <exception cref="ArgumentException">A row is not finite, or its length is neither 0 nor from 1e-30 to 1e30.</exception>
    public void Encode(ReadOnlySpan<float> rows, Span<byte> codes, int threads = 0) => Encode(rows, codes, threads, firstRow: 0);

    /// <inheritdoc cref="Encode(ReadOnlySpan{float}, Span{byte}, int)"/>
    public void Encode(ReadOnlySpan<double> rows, Span<byte> codes, int threads = 0) => Encode(rows, codes, threads, firstRow: 0);

    /// <summary>Gives for each code a row whose inner products are the code's estimates.</summary>
    /// <param name="codes">Codes that this codec made.</param>
    /// <param name="rows">Room for exactly as many rows.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    public void Decode(ReadOnlySpan<byte> codes, Span<float> rows, int threads = 0) => Decode<float>(codes, rows, threads);

    /// <inheritdoc cref="Decode(ReadOnlySpan{byte}, Span{float}, int)"/>
    public void Decode(ReadOnlySpan<byte> codes, Span<double> rows, int threads = 0) => Decode<double>(codes, rows, threads);

    /// <summary>Encodes rows that errors count from <paramref name="firstRow"/>.</summary>
    internal CodeErrors Encode<T>(ReadOnlySpan<T> rows, Span<byte> codes, int threads, long firstRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* pinnedRows = rows)
        fixed (byte* pinnedCodes = codes)
        {
            T* from = pinnedRows;
            byte* to = pinnedCodes;
            return EncodePieces(Count(rows.Length, codes.Length), threads, (first, count) => RowEncoder.Encode(
                Book, Processor.Best, from + (first * InputDimension), count, firstRow + first, to + (first * Bytes), null));
        }
    }

    /// <summary>Encodes as many rows of a source, dense or sparse, as there is room for.</summary>
    internal CodeErrors Encode(RowSource rows, long firstRow, Span<byte> codes, int threads)
    {
        fixed (byte* pinned = codes)
        {
            byte* to = pinned;
            return EncodePieces(codes.Length / Bytes, threads, (first, count) => rows.IsFloat32 && !rows.IsSparse
                ? EncodePiece<float>(rows, firstRow + first, count, to + (first * Bytes))
                : EncodePiece<double>(rows, firstRow + first, count, to + (first * Bytes)));
        }
    }

    internal void Decode<T>(ReadOnlySpan<byte> codes, Span<T> rows, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        fixed (T* pinnedRows = rows)
        fixed (byte* pinnedCodes = codes)
        {
            T* to = pinnedRows;
            byte* from = pinnedCodes;
            Workers.ForRanges(Count(rows.Length, codes.Length), RowEncoder.PieceRows(Book), threads, (first, count) =>
                RowEncoder.Decode(Book, Processor.Best, from + (first * Bytes), count, to + (first * InputDimension)));
        }
    }

    private static int Check(long inputDimension, int bytes, CodecOptions options)
    {
        int width = CodeSizes.RequireWidth(inputDimension);
        CodeSizes.RequireBytes(width, bytes);
        return Enum.IsDefined(options.Metric) && options.Codes is null or CodeKind.Random or CodeKind.Learnt
            ? width
            : throw new ArgumentException("The metric or the kind of codes is not one that Linden has.");
    }

    private CodeErrors EncodePiece<T>(RowSource rows, long first, int count, byte* codes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<byte> resident = rows.IsSparse ? [] : rows.InMemory(first, count);
        using var copy = new Scratch<T>(resident.IsEmpty ? (long)count * InputDimension : 0);
        if (resident.IsEmpty)
        {
            rows.Read(first, new Span<T>(copy.Pointer, count * InputDimension));
        }

        fixed (byte* inPlace = resident)
        {
            T* from = resident.IsEmpty ? copy.Pointer : (T*)inPlace;
            return RowEncoder.Encode(Book, Processor.Best, from, count, rows.FirstRow + first, codes, null);
        }
    }

    private CodeErrors EncodePieces(int rows, int threads, Func<long, int, CodeErrors> encode)
    {
        var errors = new CodeErrors[Workers.Resolve(threads)];
        Workers.ForRanges(rows, RowEncoder.PieceRows(Book), threads, (worker, first, count) =>
            errors[worker] = errors[worker].With(encode(first, count)));
        for (int worker = 1; worker < errors.Length; worker++)
        {
            errors[0] = errors[0].With(errors[worker]);
        }

        return errors[0];
    }

    private int Count(int numbers, int codeBytes)
    {
        int rows = Spans.WholeRows(numbers, InputDimension);
        return codeBytes == (long)rows * Bytes
            ? rows
            : throw new ArgumentException(Invariant($"{rows:N0} rows have {(long)rows * Bytes:N0} bytes of codes, not {codeBytes:N0}."));
    }
}
