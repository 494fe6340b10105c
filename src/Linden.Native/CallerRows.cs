using System.Numerics;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden.Native;

/// <summary>Rows in the caller's memory: dense and row-major, or compressed sparse rows if there are starts.</summary>
/// <param name="Values">The numbers.</param>
/// <param name="Starts">Where each sparse row begins, and then where the last one ends.</param>
/// <param name="Columns">Each sparse entry's column.</param>
/// <param name="Entries">The length of the values and of the columns of sparse rows.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Width">Their width.</param>
/// <param name="NumberSize">4 for float, 8 for double.</param>
/// <param name="First">What messages call the first row, since these may be a part of the user's rows.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe record struct CallerRows(
    nint Values, nint Starts, nint Columns, long Entries, long Count, long Width, long NumberSize, long First)
{
    public bool IsSparse => Starts != 0;

    public bool IsFloat64 => NumberSize == sizeof(double);

    /// <summary>The rows, checked and not copied. <paramref name="what"/> names them in errors.</summary>
    public RowSource Source(string what, int threads) =>
        (IsFloat64 ? Source<double>() : Source<float>()).Validate(what, threads);

    /// <summary>Sparse rows, checked to lie within their arrays, which may be longer than a span.</summary>
    public SparseView<T> Sparse<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var view = new SparseView<T>((long*)Starts, Count, (long*)Columns, (T*)Values);
        for (long row = 0; row < Count; row++)
        {
            (long start, long end) = (view.Starts[row], view.Starts[row + 1]);
            if (start < 0 || end < start || end > Entries || end - start > int.MaxValue)
            {
                throw new ArgumentException(Invariant($"Sparse row {First + row} spans entries {start} to {end} of {Entries}."));
            }

            if (view.ColumnsOf(row).IndexOfAnyExceptInRange(0, Width - 1) is >= 0 and int outside)
            {
                throw new ArgumentException(
                    Invariant($"Sparse row {First + row} has column {view.Columns[start + outside]}, outside 0 to {Width - 1}."));
            }
        }

        return view;
    }

    private RowSource Source<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        IsSparse ? RowSource.Of((long*)Starts, (long*)Columns, (T*)Values, Entries, Count, Width) : RowSource.Of((T*)Values, Count, Width);
}
