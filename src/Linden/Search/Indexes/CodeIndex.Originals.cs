using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <content>What a search that re-ranks needs: its saved tuning, and the rows that were coded.</content>
public sealed partial class CodeIndex
{
    /// <summary>The metric, top and recall of the <see cref="SearchIndex"/> that saved its tuning with these codes; or null.</summary>
    public SearchOptions? TunedFor =>
        Origin.Tuning is { } saved ? new() { Metric = Codec.Metric, Top = saved.Top, Recall = saved.Aim } : null;

    /// <summary>Refuses originals of another shape, or in which any of some evenly spaced rows is not the one that was coded.</summary>
    internal void RequireOriginals(RowSource originals)
    {
        const int Checked = 128;
        if (originals.Rows != Rows || originals.Width != Codec.InputDimension)
        {
            throw new ArgumentException(Invariant($"The codes are of {Rows:N0} rows of {Codec.InputDimension:N0}, ")
                + Invariant($"but the originals are {originals.Rows:N0} rows of {originals.Width:N0}."));
        }

        int count = (int)Math.Min(Checked, Rows);
        var sample = new List<long>();
        for (long i = 0, row = -1; i < count; i++)
        {
            // A removed row may be one that could not be coded, so the next one stands in.
            row = Math.Max(row + 1, i * (Rows - 1) / Math.Max(1, count - 1));
            while (CodeStore.IsSet(_store.Removed, row))
            {
                row++;
            }

            if (row < Rows)
            {
                sample.Add(row);
            }
        }

        RequireOriginals(originals, [.. sample]);
    }

    /// <summary>Refuses originals in which one of some rows is not the one that was coded.</summary>
    internal void RequireOriginals(RowSource originals, ReadOnlySpan<long> rows)
    {
        using Lease lease = Hold();
        (int bytes, int width, int piece) = (Codec.Bytes, Codec.InputDimension, RowEncoder.PieceRows(Codec.Book));
        byte[] fresh = new byte[piece * bytes], stored = new byte[bytes];
        double[] values = new double[piece * width];
        for (int first = 0; first < rows.Length; first += piece)
        {
            ReadOnlySpan<long> some = rows.Slice(first, Math.Min(piece, rows.Length - first));
            for (int i = 0; i < some.Length; i++)
            {
                originals.Read(some[i], values.AsSpan(i * width, width));
            }

            bool isCoded = TryEncode(values.AsSpan(0, some.Length * width), fresh.AsSpan(0, some.Length * bytes));
            for (int i = 0; i < some.Length; i++)
            {
                _store.CopyCodes((int)some[i], stored);
                Span<double> row = values.AsSpan(i * width, width);
                Span<byte> code = fresh.AsSpan(i * bytes, bytes);
                if (!(isCoded || TryEncode(row, code)) || !(code.SequenceEqual(stored) || IsAsGood(stored, code, row)))
                {
                    throw new ArgumentException(
                        Invariant($"Row {some[i]} (counting from 0) of the originals is not the row that was coded."));
                }
            }
        }
    }

    private bool TryEncode(ReadOnlySpan<double> rows, Span<byte> codes)
    {
        try
        {
            Codec.Encode(rows, codes, threads: 1);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    /// <summary>Another processor, or a round trip through text, may take another path through the trellis, but no worse a one.</summary>
    private bool IsAsGood(byte[] stored, ReadOnlySpan<byte> fresh, Span<double> row)
    {
        const double Worse = 1.15, Rounding = 1e-3;
        double length = RowBlock.Length(row);
        if (Codec.Metric == Metric.Cosine && length > 0)
        {
            TensorPrimitives.Divide(row, length, row);
        }

        double[] decoded = new double[2 * row.Length];
        Codec.Decode([.. stored, .. fresh], decoded.AsSpan(), threads: 1);
        Span<double> storedError = decoded.AsSpan(0, row.Length), freshError = decoded.AsSpan(row.Length);
        TensorPrimitives.Subtract(storedError, row, storedError);
        TensorPrimitives.Subtract(freshError, row, freshError);
        return RowBlock.Length(storedError)
            <= (Worse * RowBlock.Length(freshError)) + (Rounding * RowFactors.Read(fresh, Codec.Book.Layout.FactorBytes).Length);
    }
}
