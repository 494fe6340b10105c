namespace Linden.Tests;

[Trait("Category", "Kernels")]
public unsafe class RowLanesTests
{
    [Fact]
    public void EveryShapeGoesToLanesAndBack()
    {
        const int Lanes = 19;
        foreach (int columns in new[] { 1, 3, 4, 5, 8, 15, 131, 260 })
        {
            for (int count = 1; count <= Lanes; count++)
            {
                float[] values = Samples.Gaussian<float>(count * columns, count);
                using Guarded<float> rows = new(values), lanes = new(Samples.Gaussian<float>(columns * Lanes, 0));
                RowLanes.Gather(rows.Pointer, columns, count, columns, 2, lanes.Pointer, Lanes);
                float Expected(int i) => i % Lanes < count ? 2 * values[(i % Lanes * columns) + (i / Lanes)] : 0;
                Assert.Equal(Enumerable.Range(0, columns * Lanes).Select(Expected), lanes.Span.ToArray());
                RowLanes.Scatter(lanes.Pointer, Lanes, columns, rows.Pointer, columns, count);
                Assert.Equal(values.Select(value => 2 * value), rows.Span.ToArray());
            }
        }
    }
}
