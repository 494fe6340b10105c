using System.Diagnostics.CodeAnalysis;

namespace Linden.Formats;

/// <summary>The floating-point type in which vectors are worked on and written.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members stand for those very types.")]
public enum Precision
{
    /// <summary><see cref="float"/>.</summary>
    Float32 = 0,

    /// <summary><see cref="double"/>.</summary>
    Float64 = 1,
}
