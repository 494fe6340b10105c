namespace Linden;

/// <summary>Where a <see cref="Codec"/> spends its bits.</summary>
public enum CodeKind
{
    /// <summary>Evenly, after a rotation from a seed. These codes need no data, and come with a promise.</summary>
    Random = 0,

    /// <summary>Where a sample of the rows varies about its mean. These codes are described by measured recall.</summary>
    Learnt = 1,
}
