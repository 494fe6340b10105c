namespace Linden.Tests;

public sealed class MethodListTests
{
    [Fact]
    public void EveryMemberOfTheEnumIsListedUnderItsOwnName()
    {
        foreach (ProjectionMethod method in Enum.GetValues<ProjectionMethod>())
        {
            Assert.Equal(method.ToString().ToLowerInvariant(), method.Name());
            Assert.True(ProjectionMethods.TryParse(method.Name(), out ProjectionMethod parsed));
            Assert.Equal(method, parsed);
        }

        Assert.Equal(Enum.GetValues<ProjectionMethod>().Except([ProjectionMethod.Fitted]), ProjectionMethods.Seeded);
    }

    [Fact]
    public void AnUnlistedMethodIsRefused()
    {
        Assert.False(ProjectionMethods.TryParse("Gaussian", out _));
        Assert.Throws<ArgumentOutOfRangeException>(() => Projection.Create((ProjectionMethod)99, 8, 4));
        Assert.Throws<ArgumentOutOfRangeException>(() => Plan.ForEpsilon(9, 8, 0.5, method: (ProjectionMethod)99));
    }

    [Theory]
    [MemberData(nameof(AllMethods.Data), MemberType = typeof(AllMethods))]
    public void TheTransposeMatchesAPlainLoopOverTheMatrix(ProjectionMethod method)
    {
        // Among the widths is each shape of a Hadamard pass, with a tail and without.
        foreach (int d in (int[])[37, 256, 320, 384, 450, 1030])
        {
            foreach (InstructionSet set in Samples.InstructionSets)
            {
                var options = new ProjectionOptions { InstructionSet = set, MaxEntriesKept = d == 450 ? 0 : 1 << 20 };
                LinearMap map = Projection.Create(method, d, 21, 5, options).Map;
                CheckTranspose<float>(map, 1e-5);
                CheckTranspose<double>(map, 1e-13);
            }
        }
    }

    private static unsafe void CheckTranspose<T>(LinearMap map, double tolerance)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        const int Rows = 3;
        (int d, int k) = ((int)map.InputDimension, map.OutputDimension);
        T[] images = [.. Enumerable.Range(0, Rows * k).Select(i => T.CreateChecked(Math.Sin(i * i)))], result = new T[Rows * d];
        var columns = new double[d * k];
        fixed (T* input = images, output = result)
        fixed (double* matrix = columns)
        {
            map.Columns(0, d, matrix, threads: 1);
            map.ApplyTransposed(input, Rows, output, threads: 2);
        }

        for (int i = 0; i < result.Length; i++)
        {
            double expected = Enumerable.Range(0, k).Sum(j => columns[(i % d * k) + j] * double.CreateChecked(images[(i / d * k) + j]));
            Assert.Equal(expected, double.CreateChecked(result[i]), tolerance);
        }
    }
}
