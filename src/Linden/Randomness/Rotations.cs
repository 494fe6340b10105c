using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>Uniformly random rotations and subspaces, by Stewart's method (1980).</summary>
public static class Rotations
{
    /// <summary>An orthogonal matrix with determinant +1, uniform under the Haar measure.</summary>
    /// <param name="dimension">Its order, from 1 to 16,384.</param>
    /// <param name="seed">The same seed gives the same matrix, within rounding, on any machine.</param>
    /// <returns>The matrix, row after row.</returns>
    public static double[] Sample(int dimension, long seed = 0)
    {
        double[] matrix = SampleSubspace(dimension, dimension, seed);
        if (OrthonormalRows.IsReflection(dimension, unchecked((ulong)seed)))
        {
            TensorPrimitives.Negate(matrix.AsSpan(0, dimension), matrix.AsSpan(0, dimension));
        }

        return matrix;
    }

    /// <summary>An orthonormal basis, itself uniform, of a uniformly random subspace.</summary>
    /// <param name="dimension">The dimension of the space.</param>
    /// <param name="rank">The dimension of the subspace. The product of the two may be at most 2^28.</param>
    /// <param name="seed">The same seed gives the same basis, within rounding, on any machine.</param>
    /// <returns><paramref name="rank"/> rows of <paramref name="dimension"/> numbers.</returns>
    public static double[] SampleSubspace(int dimension, int rank, long seed = 0)
    {
        if (rank < 1 || rank > dimension || (long)rank * dimension > OrthogonalMethod.MaxEntries)
        {
            throw new ArgumentException(
                Invariant($"Cannot draw {rank:N0} orthonormal rows of {dimension:N0}: there must be from one to as many as the ")
                + Invariant($"dimension, with at most {OrthogonalMethod.MaxEntries:N0} numbers in all."));
        }

        AlignedArray<double> rows = OrthonormalRows.Draw(rank, dimension, 1, unchecked((ulong)seed), ProjectionOptions.Default);
        return rows.Slice(0, rank * dimension).ToArray();
    }
}
