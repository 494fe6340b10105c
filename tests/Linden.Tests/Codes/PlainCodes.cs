namespace Linden.Tests;

/// <summary>Codes as docs/linden-file.md defines them, in plain float64 loops.</summary>
internal static class PlainCodes
{
    private static readonly double[] Slopes = [1.26, 1.43, 1.505, 1.47, 1.475, 1.5, 1.5, 1.51];
    private static readonly double[] Bends = [0.395, 0.425, 0.487, 0.57, 0.613, 0.63, 0.65, 0.67];

    public static double Level(int bits, int index)
    {
        double t = ((index + 0.5) / (1 << bits)) - 1;
        return Slopes[bits - 1] * t / (1 - (Bends[bits - 1] * t * t));
    }

    /// <summary>Each coded coordinate's run.</summary>
    public static CodeRun[] Runs(CodeLayout layout) => [.. layout.Runs.SelectMany(run => Enumerable.Repeat(run, run.Count))];

    /// <summary>What each bit of a code stands for, in order.</summary>
    public static (int Coordinate, int Shift, double Weight)[] Bits(CodeLayout layout) =>
    [
        .. layout.Runs
            .SelectMany((run, index) => Enumerable.Range(0, run.Bits).Select(plane => (
                First: layout.Runs[..index].Sum(before => before.Count),
                run.Count,
                Shift: run.Bits - 1 - plane,
                Weight: (double)run.CoarseWeights.ElementAtOrDefault(plane))))
            .OrderByDescending(plane => plane.Weight)
            .SelectMany(plane => Enumerable.Range(plane.First, plane.Count).Select(i => (i, plane.Shift, plane.Weight))),
    ];

    public static int Bit(byte[] code, int place) => (code[place / 8] >> (place % 8)) & 1;

    /// <summary>Spread × level, for each coded coordinate.</summary>
    public static double[] Levels(CodeLayout layout, byte[] code)
    {
        CodeRun[] runs = Runs(layout);
        int[] stored = new int[runs.Length], parity = new int[runs.Length];
        foreach ((int place, (int coordinate, int shift, _)) in Bits(layout).Index())
        {
            stored[coordinate] |= Bit(code, place) << shift;
        }

        for (int i = 0; i < runs.Length; i++)
        {
            parity[i] = (parity.ElementAtOrDefault(i - 1) ^ parity.ElementAtOrDefault(i - 3) ^ stored.ElementAtOrDefault(i - 2)) & 1;
        }

        return [.. runs.Select((run, i) => run.Spread * Level(run.Bits, (2 * stored[i]) + parity[i]))];
    }

    public static (double Length, int Field, double Ratio, double Coarse) Factors(byte[] code, int factorBytes)
    {
        int word = BitConverter.ToInt32(code, code.Length - 5), extra = factorBytes == 6 ? code[^6] : 0;
        int length = (16 * (word >>> 14)) + (extra / 16), field = (16 * (word & 0x3FFF)) + (extra % 16);
        return (Float(length << 9), field, Float(0x3E000000 + (field << 8)), Float(0x3F400000 + (code[^1] << 16)));

        static double Float(int bits) => BitConverter.Int32BitsToSingle(bits);
    }

    /// <summary>The rotation's outputs for each axis in turn.</summary>
    public static unsafe double[][] Axes(CodeBook book)
    {
        double[] images = new double[book.Width * book.Rotation.OutputDimension];
        fixed (double* to = images)
        {
            book.Rotation.Columns(0, book.Width, to, threads: 1);
        }

        return [.. images.Chunk(book.Rotation.OutputDimension)];
    }

    public static double[] Decode(CodeBook book, double[][] axes, byte[] code)
    {
        (double length, int field, double ratio, _) = Factors(code, book.Layout.FactorBytes);
        double scale = book.Metric == Metric.Dot && book.Centre.Any(value => value != 0) ? length : length * ratio;
        double[] levels = Levels(book.Layout, code);
        return [.. axes.Select(
            (axis, i) => length == 0 && field != 0 ? 0 : book.Centre[i] + (scale * book.Layout.Gain * Dot(levels, axis)))];
    }

    /// <summary>Over the length of the first.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Length(double[] row) => Math.Sqrt(Dot(row, row));

    public static double[] Minus(double[] left, double[] right, double times = 1) =>
        [.. left.Select((value, i) => value - (times * right[i]))];
}
