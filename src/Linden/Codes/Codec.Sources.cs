using static System.FormattableString;

namespace Linden;

/// <content>Encoding dense or sparse rows by position.</content>
public sealed partial class Codec
{
    /// <summary>Encodes the rows of a source. A row's code is the same bits whatever the threads and the rows beside it.</summary>
    /// <param name="rows">Dense or sparse rows of the codec's width.</param>
    /// <param name="codes">Room for exactly <see cref="Bytes"/> for each.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <exception cref="ArgumentException">A row is not finite, or its length is neither 0 nor from 1e-30 to 1e30.</exception>
    public void Encode(RowSource rows, Span<byte> codes, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Width != InputDimension || codes.Length != rows.Rows * Bytes)
        {
            throw new ArgumentException(rows.Width != InputDimension
                ? Invariant($"The codes are for {InputDimension:N0} dimensions, but the rows have {rows.Width:N0}.")
                : Invariant($"{rows.Rows:N0} rows have {rows.Rows * Bytes:N0} bytes of codes, not {codes.Length:N0}."));
        }

        Encode(rows.Validate("the rows", threads), firstRow: 0, codes, threads);
    }
}
