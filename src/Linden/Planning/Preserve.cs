namespace Linden;

/// <summary>What a <see cref="Plan"/> promises to keep.</summary>
public enum Preserve
{
    /// <summary>Every pair's ratio of squared distances stays within 1 ± ε.</summary>
    Distances = 0,

    /// <summary>|⟨Sx, Sy⟩ − ⟨x, y⟩| ≤ ε‖x‖‖y‖, and cosines stay within ε/(1 − ε). Distances are not promised.</summary>
    InnerProducts = 1,

    /// <summary>As for distances, and in every triangle of points each angle's cosine stays within ε/(1 − ε).</summary>
    Angles = 2,

    /// <summary>
    /// Every linear combination of the points keeps its squared length within 1 ± ε. The number of points is then the rank:
    /// the dimension of a subspace, all of whose vectors are kept.
    /// </summary>
    Subspace = 3,
}
