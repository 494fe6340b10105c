using System.Diagnostics.CodeAnalysis;

namespace Linden;

/// <summary>A type, narrower than the arithmetic's, to which images are rounded.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members stand for those very types.")]
public enum NarrowType
{
    /// <summary>Images are not rounded.</summary>
    None = 0,

    /// <summary><see cref="Half"/>. A value beyond ±65,504 is an error.</summary>
    Float16 = 1,

    /// <summary>Whole multiples of <see cref="OutputForm.Scale"/>, from −127 to 127. A value beyond them is clipped, and counted.</summary>
    Int8 = 2,
}
