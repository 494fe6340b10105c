using System.Numerics;

namespace Linden.Formats;

/// <summary>Looks at each batch as a file is read, from any thread, and throws if a row cannot be used.</summary>
internal interface IBatchCheck
{
    void Check<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
