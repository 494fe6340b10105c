namespace Linden.Tests;

[Trait("Category", "Kernels")]
public unsafe class CentredRowsTests
{
    private const int Rows = 48;

    public static TheoryData<string> Kinds => ["ordinary", "flat", "spikes", "near copies", "lengths"];

    /// <summary>Flat rows take the 32-bit sums to their limit, and spikes take the 16-bit terms to theirs.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryEstimateIn16BitsLiesWithinItsBound(string kind) => Array.ForEach([1, 37, 256, 2051], width => Check(kind, width));

    private static void Check(string kind, int width)
    {
        double[] noise = Samples.Gaussian<double>(Rows * width, 1);
        double[] values =
        [
            .. noise.Select((x, i) => kind switch
            {
                "flat" => i / width % 2 == 0 ? 1 : -1,
                "spikes" => i % width == i / width % 3 ? 1000 * x : x / 1000,
                "near copies" => noise[i % (3 * width)] + (x * 1e-5),
                "lengths" => x * Math.Pow(10, (i / width % 9) - 4),
                _ => x,
            }),
        ];
        RowSource source = RowSource.Of<double>(values, width);
        var centring = new Centring(new RowBlock(source).Add(source, 0, Rows));
        CentredRows<float> left = new(source, centring, Rows, int16: true), right = new(source, centring, Rows, int16: true);
        left.Exact.Add(source, 0, Rows);
        right.Exact.Add(source, 0, Rows);
        left.Prepare(asRight: false);
        right.Prepare(asRight: true);
        float* products = stackalloc float[Rows * Rows];
        left.Products(right, products, Rows);

        double[][] rows = [.. values.Chunk(width)];
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Rows; j++)
            {
                float squares = left.Squares[i] + right.Squares[j];
                float estimate = squares - (products[(i * Rows) + j] * right.Units[j] * 2 * left.Units[i]);
                double bound = left.ErrorBounds[i] + right.ErrorBounds[j] + (left.ErrorShare * Math.Abs(estimate));
                Assert.Equal(PlainPairs.SquaredDistance(rows[i], rows[j]) * centring.Scale * centring.Scale, estimate, bound);

                // A bound that is merely large would pass too.
                Assert.InRange(bound, 0, 0.01 * squares);
            }
        }

        GC.KeepAlive(left);
        GC.KeepAlive(right);
    }
}
