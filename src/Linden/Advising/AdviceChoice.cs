namespace Linden;

/// <summary>A way to make vectors smaller that <see cref="Advice"/> measures.</summary>
public enum AdviceChoice
{
    /// <summary>Every number as a float16.</summary>
    Float16 = 0,

    /// <summary>Every number as an int8, with one scale for all.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "The choice is that very type.")]
    Int8 = 1,

    /// <summary>The sign of every number, searched by the Hamming distance.</summary>
    SignBits = 2,

    /// <summary>The first dimensions only, which suits Matryoshka embeddings.</summary>
    Truncation = 3,

    /// <summary>A random projection, in float32.</summary>
    RandomMap = 4,

    /// <summary>The map that <c>linden fit</c> learns for neighbours, in float32.</summary>
    PrincipalDirections = 5,

    /// <summary>Codes that depend on no data.</summary>
    RandomCodes = 6,

    /// <summary>Codes that are learnt from the rows.</summary>
    LearntCodes = 7,

    /// <summary>Codes that choose a shortlist, and the originals, which must be kept to rank it.</summary>
    RerankedCodes = 8,
}
