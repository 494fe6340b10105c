namespace Linden;

/// <summary>What stands behind a <see cref="Plan"/>'s promise.</summary>
public enum Guarantee
{
    /// <summary>A proof, from the exact law of one pair's ratio and the union bound over the pairs.</summary>
    Exact = 0,

    /// <summary>A proof, from an inequality for one pair's ratio and the union bound over the pairs, or from one for a subspace.</summary>
    Proven = 1,

    /// <summary>No proof: the plan takes another method's law, to which tests hold this one on hard inputs.</summary>
    Modelled = 2,
}
