using System.Numerics;

namespace Linden.Tests;

[Trait("Category", "Kernels")]
public unsafe class MatrixProductTests
{
    [Fact]
    public void EveryRemainderOfRowsAndColumnsMatchesAPlainLoop()
    {
        for (int columns = 1; columns <= 130; columns++)
        {
            for (int rows = 1; rows <= 13; rows++)
            {
                Check<float>(rows, 1 + ((rows + columns) % 5), columns, add: rows % 2 == columns % 3);
                Check<double>(rows, 1 + ((rows + columns) % 5), columns, add: rows % 2 == columns % 3);
            }
        }
    }

    [Theory]
    [InlineData(1, 1025, 300)]
    [InlineData(7, 511, 70)]
    [InlineData(8, 513, 300)]
    [InlineData(200, 1025, 19)]
    public void ShapesThatCrossTheCacheBlocksMatchAPlainLoop(int rows, int depth, int columns)
    {
        Check<float>(rows, depth, columns, add: false);
        Check<double>(rows, depth, columns, add: true);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 128, 70)]
    [InlineData(13, 393, 131)]
    public void PairsOf16BitIntegersMultiplyExactly(int rows, int pairs, int columns)
    {
        // Small enough for a float to hold every sum.
        var random = new Random(1);
        short[] Draw(int count) => [.. Enumerable.Range(0, 2 * pairs * count).Select(_ => (short)random.Next(-140, 141))];
        (short[] a, short[] b) = (Draw(rows), Draw(columns));
        float[] expected =
            [.. a.Chunk(2 * pairs).SelectMany(x => b.Chunk(2 * pairs).Select(y => (float)x.Zip(y, (u, v) => u * v).Sum()))];
        using Guarded<short> left = new(a), right = new(b);
        foreach (InstructionSet set in Samples.InstructionSets)
        {
            using var result = new Guarded<float>(new float[expected.Length]);
            var packed = new PackedMatrix<float>(set, pairs, columns);
            packed.SetColumns((float*)right.Pointer, pairs);
            MatrixProduct.MultiplyInt16((float*)left.Pointer, pairs, rows, packed, result.Pointer, columns);
            Assert.Equal(expected, result.Span.ToArray());
        }
    }

    [Fact]
    public void ALoneRowThatThreadsShareGetsTheBitsThatItHasInABatch()
    {
        const int D = 1100, K = 777, Rows = 8;
        Projection map = Projection.Create(ProjectionMethod.Gaussian, D, K);
        float[] rows = Samples.Gaussian<float>(Rows * D, 1), batch = map.Images(rows);
        Parallel.For(0, 50 * Rows, call =>
        {
            int row = call % Rows;
            Assert.Equal(batch[(row * K)..((row + 1) * K)], map.Images(rows[(row * D)..((row + 1) * D)], threads: 2 + (call % 3)));
        });
    }

    private static void Check<T>(int rows, int depth, int columns, bool add)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] a = Samples.Gaussian<T>(rows * depth, 1), b = Samples.Gaussian<T>(columns * depth, 2);
        T[] before = Samples.Gaussian<T>(rows * columns, 3);
        double[] expected = add ? Samples.Widen(before) : new double[before.Length];
        for (int cell = 0; cell < expected.Length; cell++)
        {
            for (int i = 0; i < depth; i++)
            {
                expected[cell] +=
                    double.CreateTruncating(a[(cell / columns * depth) + i]) * double.CreateTruncating(b[(cell % columns * depth) + i]);
            }
        }

        using Guarded<T> left = new(a), right = new(b);
        foreach (InstructionSet set in Samples.InstructionSets)
        {
            using var result = new Guarded<T>(before);
            var packed = new PackedMatrix<T>(set, depth, columns);
            packed.SetColumns(right.Pointer, depth);
            MatrixProduct.Multiply(left.Pointer, depth, rows, packed, result.Pointer, columns, add);
            Samples.AssertClose(expected, result.Span.ToArray(), Samples.Tolerance<T>(), $"{set} {rows}×{depth}×{columns}");
        }
    }
}
