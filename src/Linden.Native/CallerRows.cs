using System.Numerics;
using System.Runtime.InteropServices;

namespace Linden.Native;

/// <summary>The C struct for rows in the caller's memory: dense and row-major, or compressed sparse rows if there are starts.</summary>
/// <param name="Values">The numbers.</param>
/// <param name="Starts">Where each sparse row begins, and then where the last one ends.</param>
/// <param name="Columns">Each sparse entry's column.</param>
/// <param name="Entries">The length of the values and of the columns of sparse rows.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Width">Their width.</param>
/// <param name="NumberSize">4 for float, 8 for double.</param>
/// <param name="First">The number that errors give the first row, since these may be a part of the user's rows.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe record struct CallerRows(
    nint Values, nint Starts, nint Columns, long Entries, long Count, long Width, long NumberSize, long First)
{
    public bool IsFloat64 => NumberSize == sizeof(double);

    /// <summary>The rows, not copied. <paramref name="name"/> is what errors call them.</summary>
    public RowSource Source(string name) => IsFloat64 ? Source<double>(name) : Source<float>(name);

    /// <summary>Up to <paramref name="count"/> rows, from <paramref name="first"/> on.</summary>
    public CallerRows Slice(long first, long count) => this with
    {
        Values = Starts == 0 ? Values + (nint)(first * Width * NumberSize) : Values,
        Starts = Starts == 0 ? 0 : Starts + (nint)(first * sizeof(long)),
        Count = Math.Min(count, Count - first),
        First = First + first,
    };

    private RowSource Source<T>(string name)
        where T : unmanaged, IFloatingPointIeee754<T> => Starts == 0
        ? RowSource.Of((T*)Values, Count, Width, name, First)
        : RowSource.Of((long*)Starts, (long*)Columns, (T*)Values, Entries, Count, Width, name, First);
}
