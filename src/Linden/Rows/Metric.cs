namespace Linden;

/// <summary>What makes a row near a query.</summary>
public enum Metric
{
    /// <summary>The least Euclidean distance ‖x − y‖, not squared.</summary>
    L2 = 0,

    /// <summary>The least 1 − cos(x, y). A vector of zeros is at 1 from every vector.</summary>
    Cosine = 1,

    /// <summary>The greatest inner product ⟨x, y⟩, which is given in place of a distance.</summary>
    Dot = 2,
}
