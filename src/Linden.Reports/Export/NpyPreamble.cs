using System.Text;

namespace Linden.Reports;

/// <summary>All that precedes a matrix's numbers in version 1.0 of .npy, in C order and this machine's byte order.</summary>
internal static class NpyPreamble
{
    // Long enough for any shape, so rows can be written before their number is known. NumPy aligns to 64 bytes.
    public const int Length = 128;

    /// <summary>For numbers of NumPy's kind 'f' or 'i', of <paramref name="size"/> bytes each.</summary>
    public static byte[] Of(char kind, int size, long rows, long columns)
    {
        const int TextLength = Length - 10;
        char order = size == 1 ? '|' : BitConverter.IsLittleEndian ? '<' : '>';
        string text = $"{{'descr': '{order}{kind}{size}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}";
        return [0x93, .. "NUMPY"u8, 1, 0, TextLength, 0, .. Encoding.ASCII.GetBytes(text.PadRight(TextLength - 1) + "\n")];
    }
}
