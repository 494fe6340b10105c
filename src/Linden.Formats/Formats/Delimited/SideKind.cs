using System.Buffers.Text;
using System.Text;

namespace Linden.Formats;

/// <summary>Finds the type of a side column: the one, if any, in which none of its cells would change.</summary>
internal struct SideKind
{
    private const long MaxExactReal = 1L << 53;

    private CellKind joined;
    private bool hasLongInteger;

    public readonly CellKind Kind =>
        joined == CellKind.Null || (joined == CellKind.Real && hasLongInteger) ? CellKind.Text : joined;

    public void Add(ReadOnlySpan<byte> cell)
    {
        if (joined != CellKind.Text && !cell.IsEmpty)
        {
            joined = Cell.Join(joined, KindOf(cell));
        }
    }

    private CellKind KindOf(ReadOnlySpan<byte> cell)
    {
        if (Ascii.EqualsIgnoreCase(cell, "true"u8) || Ascii.EqualsIgnoreCase(cell, "false"u8))
        {
            return CellKind.Boolean;
        }

        ReadOnlySpan<byte> unsigned = cell is [(byte)'-', .. var rest] ? rest : cell;
        ReadOnlySpan<byte> tail = unsigned.TrimStart("0123456789"u8);
        if (unsigned[..^tail.Length] is [] or [(byte)'0', _, ..])
        {
            return CellKind.Text;
        }

        if (tail.IsEmpty)
        {
            bool fits = Utf8Parser.TryParse(cell, out long value, out _) && !cell.SequenceEqual("-0"u8);
            hasLongInteger |= value is > MaxExactReal or < -MaxExactReal;
            return fits ? CellKind.Integer : CellKind.Text;
        }

        // Programs give an exponent a sign or a fraction before it. "12e4" is more likely a code.
        return tail is [(byte)'.', >= (byte)'0' and <= (byte)'9', ..] or [(byte)'e' or (byte)'E', (byte)'-' or (byte)'+', ..]
            && TextNumbers.TryParse(cell, out double real) && double.IsFinite(real) ? CellKind.Real : CellKind.Text;
    }
}
