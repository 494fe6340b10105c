using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>Looks for signs that base64 vectors, whose type JSON does not state, are not float32.</summary>
internal static class Base64Check
{
    /// <summary>Why these vectors should not be taken as float32; null if they can be.</summary>
    public static string? Doubt(List<byte[]> vectors)
    {
        byte[] bytes = [.. vectors.SelectMany(vector => vector)];
        uint[] words = MemoryMarshal.Cast<byte, uint>(bytes).ToArray();

        // NaN and infinity, as producers write them, are a float32 row's own faults.
        float[] singles =
            [.. words.Where(word => word << 1 is not (0 or 0xFF000000 or 0xFF800000)).Select(BitConverter.UInt32BitsToSingle)];
        bool isOdd = 2 * vectors.Count(vector => vector.Length % sizeof(float) > 0) > vectors.Count;
        bool areWild = 6 * singles.Count(number => !IsTame(number)) > singles.Length;
        bool areDoubles = vectors.TrueForAll(vector => vector.Length % sizeof(double) == 0)
            && MemoryMarshal.Cast<byte, double>(bytes).ToArray().All(number => number == 0 || IsTame(number));

        // Round doubles end in a word of zeros.
        bool alternate = areDoubles && singles.Length >= 8 && words.Where((_, i) => i % 2 == 0).All(word => word == 0);
        string? likely = Halves(words) ?? (!isOdd && !areWild && !alternate ? "" : areDoubles ? "float64" : Bytes(bytes));
        return likely == "" ? null : "its base64 vectors do not look like float32. "
            + (likely is null ? "Give their type with --base64" : $"They look like {likely}: if so, give --base64 {likely}")
            + $" (the types are {Base64Types.Names}).";
    }

    private static bool IsTame(double number) => Math.Abs(number) is > 1e-18 and < 1e12;

    /// <summary>The low halves of float32s are spread evenly. Those of pairs of 16-bit numbers cluster where the high halves do.</summary>
    private static string? Halves(uint[] words)
    {
        // Three octaves of float16, where 19% of even halves fall; and between the quartiles' distances in the two types.
        const int Near = 0xC00, WidestOfBFloat = 700;
        int[] high = [.. words.Select(word => (int)(word >> 16) & 0x7FFF).Where(half => half > 0).Order()];
        int[] low = [.. words.Select(word => (int)word & 0x7FFF).Where(half => half > 0).Distinct()];
        if (low.Length < 6 || high.Length == 0 || high[high.Length / 2] is < 0x1000 or > 0x6000)
        {
            return null;
        }

        // Five standard deviations above chance, and most of them.
        int near = low.Count(half => Math.Abs(half - high[high.Length / 2]) < Near);
        return near < Math.Max(0.5 * low.Length, (0.19 * low.Length) + (2 * Math.Sqrt(low.Length))) ? null
            : high[3 * high.Length / 4] - high[high.Length / 4] < WidestOfBFloat ? "bfloat16" : "float16";
    }

    /// <summary>Quantised numbers cluster in the middle of their range, which is 0 if they are signed and 128 if not.</summary>
    private static string? Bytes(byte[] bytes) => ((double)bytes.Count(each => each is >= 64 and < 192) / bytes.Length) switch
    {
        < 0.35 => "int8",
        > 0.65 => "uint8",
        _ => null,
    };
}
