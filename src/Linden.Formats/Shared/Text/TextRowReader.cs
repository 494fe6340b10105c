using System.Numerics;

namespace Linden.Formats;

/// <summary>What readers share whose rows are lines: one thread copies lines to a batch, and any thread parses them.</summary>
internal abstract class TextRowReader(LineReader lines, string format) : VectorReader(lines.Source, format)
{
    /// <summary>The most cells in a row, and the most numbers in a vector.</summary>
    public const int MaxWidth = 1 << 22;

    // A number in full, with its sign, exponent and delimiter.
    private const int UsualNumberBytes = 24;
    private const long MinBatchBytes = 1 << 20, MaxBatchBytes = 32 << 20;

    public override Precision Precision => Precision.Float64;

    internal override string StoredType => "text";

    internal override bool IsKnownComplete => false;

    internal override long StagedBytesPerRow => InputDimension * UsualNumberBytes;

    private protected LineReader Lines { get; set; } = lines;

    private protected long RowsClaimed { get; private set; }

    public static InvalidDataException TooWide(TextLine line, Source source) =>
        source.Invalid($"line {line.Number} has more than the limit of {MaxWidth:N0} cells or numbers.");

    /// <summary>Why a piece of text is not a coordinate, given what it parsed to, if anything.</summary>
    public static string NoCoordinate(ReadOnlySpan<byte> text, double? parsed) => parsed switch
    {
        { } value when double.IsFinite(value) =>
            $"{Excerpt.Quote(text)} is too large for float32; --dtype float64 takes every finite value.",
        { } value when double.IsNaN(value) => $"{Excerpt.Quote(text)} is NaN; every value must be a finite number.",
        not null => $"{Excerpt.Quote(text)} is infinite; every value must be a finite number.",
        _ when text.IsEmpty => "expected a number, but it is empty.",
        _ when text.SequenceEqual("..."u8) || text.SequenceEqual("…"u8) =>
            "'...' stands for numbers that were left out when the vector was printed. Save it again in full, as with tolist().",
        _ => $"expected a number, but found {Excerpt.Quote(text)}.",
    };

    private protected sealed override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        LineChunk chunk = batch.StateAs(() => new LineChunk(Source));
        chunk.Clear();
        long enough = Math.Clamp(2 * StagedBytesPerRow * maxRows, MinBatchBytes, MaxBatchBytes);
        maxRows = (int)Math.Clamp(MaxBatchBytes / Math.Max(InputDimension, Layout.Side.Count), 1, maxRows);
        while (chunk.Count < maxRows && chunk.Bytes < enough && TryReadRow(out TextLine line))
        {
            chunk.Add(line);
            RowsClaimed++;
        }

        if (chunk.Count > 0)
        {
            batch.Reset(RowsClaimed - chunk.Count, chunk.Count, InputDimension);
        }

        return chunk.Count > 0;
    }

    private protected sealed override void DecodeRows<T>(Batch<T> batch)
    {
        var chunk = (LineChunk)batch.State!;
        PlainSideRows? side = Layout.Side.Count > 0 ? new PlainSideRows(batch.Rows, Layout.Side.Count) : null;
        int width = (int)InputDimension;
        for (int row = 0; row < batch.Rows; row++)
        {
            if (ParseRow(chunk[row], batch.Values.Slice(row * width, width), side, row) is { } fault)
            {
                batch.Reject(row, Source.Invalid(fault));
            }
        }

        batch.Side = side;
    }

    /// <summary>Gives the next line that is a row, valid or not.</summary>
    private protected abstract bool TryReadRow(out TextLine line);

    /// <summary>Fills a vector and its side cells. Returns null, or the place and cause of the row's fault.</summary>
    private protected abstract string? ParseRow<T>(TextLine line, Span<T> vector, PlainSideRows? side, int row)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
