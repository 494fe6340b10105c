namespace Linden;

/// <summary>A construction of the random map S from d dimensions to k. Each keeps squared lengths on average.</summary>
public enum ProjectionMethod
{
    /// <summary>Independent N(0, 1)/√k entries. k·r follows the χ² law with k degrees of freedom.</summary>
    Gaussian = 0,

    /// <summary>√(d/k) times k orthonormal rows of a uniformly random subspace. r·k/d follows Beta(k/2, (d − k)/2).</summary>
    Orthogonal = 1,

    /// <summary>Passes of random signs and Walsh-Hadamard transforms, then k coordinates. Modelled by the Beta law.</summary>
    Hadamard = 2,

    /// <summary>Independent ±1/√k entries, with the bound of Achlioptas (2003).</summary>
    Rademacher = 3,

    /// <summary>√(3/k) times +1, 0 or −1, with chances 1/6, 2/3 and 1/6 (Achlioptas, 2003).</summary>
    Achlioptas = 4,

    /// <summary>The textbook fast transform PHD/√k (Ailon and Chazelle, 2006): signs, one Hadamard transform, k samples.</summary>
    Fjlt = 5,

    /// <summary>One ±1/√s in each of s blocks of every column (Kane and Nelson, 2014). Modelled by the χ² law.</summary>
    Sparse = 6,

    /// <summary>A matrix learnt from data by <c>Projection.Fit</c>. It cannot be planned, or made from a seed alone.</summary>
    Fitted = 7,
}
