using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Consecutive values of an array.</summary>
internal readonly record struct ArrowRun(ArrayData Data, int First, int Count);

/// <summary>
/// Copies chosen values into a new array, as the library cannot. The copy is in managed memory, so it needs no disposing,
/// and all its offsets have been checked, so it is safe to hand to native code.
/// </summary>
internal static class ArrowCopy
{
    private static readonly ConditionalWeakTable<ArrayData, ArrayData> Dictionaries = [];

    public static ArrayData Of(ArrayData data) => Of(data, [new(data, 0, data.Length)]);

    /// <summary>Joins runs of arrays of the same type as <paramref name="like"/>, and with the same dictionary.</summary>
    public static ArrayData Of(ArrayData like, List<ArrowRun> runs)
    {
        runs.ForEach(run => run.Data.Require(run.First, run.Count));
        int length = runs.Sum(run => run.Count);
        IArrowType type = like.DataType.Storage();
        if (type is NullType)
        {
            return new ArrayData(like.DataType, length, length, 0, System.Array.Empty<ArrowBuffer>());
        }

        ArrayData[]? children = null;
        ArrowBuffer[] buffers = type switch
        {
            BooleanType => [Bits(runs, length, (data, row) => ArrowArrays.Bit(data.Buffers[1].Span, data.Offset + row), out _)],
            FixedWidthType => [Join(runs, run => run.Data.Fixed(run.First, run.Count))],
            StringViewType or BinaryViewType => Views(runs),
            StructType or FixedSizeListType => [],
            NestedType when type.IsListView() => [Offsets(runs, type), Offsets(runs, type, asSizes: true)],
            NestedType => [Offsets(runs, type)],
            _ => [Offsets(runs, type), Join(Inner(runs, data => data), Content)],
        };
        if (type is NestedType)
        {
            children = [.. like.Children.Select((child, i) => Of(child, type is StructType
                ? runs.ConvertAll(run => new ArrowRun(run.Data.Children[i], run.Data.Offset + run.First, run.Count))
                : Inner(runs, data => data.Children[0])))];
        }

        int valid = length;
        ArrowBuffer validity = runs.Exists(run => run.Data.HasNulls())
            ? Bits(runs, length, (data, row) => !data.IsNull(row), out valid)
            : ArrowBuffer.Empty;
        ArrayData? dictionary = type is DictionaryType ? Dictionaries.GetValue(like.Dictionary, Of) : null;
        ArrowBuffer[] all = [validity, .. buffers];
        var copy = new ArrayData(like.DataType, length, length - valid, 0, all, children, dictionary);
        for (int row = 0; dictionary is not null && row < length; row++)
        {
            if (!copy.IsNull(row))
            {
                dictionary.Require(checked((int)copy.Whole(row)), 1);
            }
        }

        return copy;
    }

    private static ReadOnlySpan<byte> Content(ArrowRun run) => run.Data.Buffers[2].Span.Slice(run.First, run.Count);

    private static ArrowBuffer Join(List<ArrowRun> runs, Func<ArrowRun, ReadOnlySpan<byte>> bytesOf)
    {
        byte[] joined = GC.AllocateUninitializedArray<byte>(runs.Sum(run => run.Count == 0 ? 0 : bytesOf(run).Length));
        int at = 0;
        foreach (ArrowRun run in runs.Where(run => run.Count > 0))
        {
            ReadOnlySpan<byte> bytes = bytesOf(run);
            bytes.CopyTo(joined.AsSpan(at));
            at += bytes.Length;
        }

        return new ArrowBuffer(joined);
    }

    private static IEnumerable<(ArrayData Data, int Row)> Rows(List<ArrowRun> runs) =>
        runs.SelectMany(run => Enumerable.Range(run.First, run.Count), (run, row) => (run.Data, row));

    private static ArrowBuffer Bits(List<ArrowRun> runs, int length, Func<ArrayData, int, bool> bitOf, out int set)
    {
        byte[] bits = new byte[(length / 8) + 1];
        int at = set = 0;
        foreach ((ArrayData data, int row) in Rows(runs))
        {
            if (bitOf(data, row))
            {
                BitUtility.SetBit(bits, at);
                set++;
            }

            at++;
        }

        return new ArrowBuffer(bits);
    }

    /// <summary>The runs of elements or bytes that runs of lists or strings cover. The rows of a list view may lie anywhere.</summary>
    private static List<ArrowRun> Inner(List<ArrowRun> runs, Func<ArrayData, ArrayData> holder) =>
    [
        .. from whole in runs
           where whole.Count > 0
           from run in whole.Data.DataType.IsListView() ? Rows([whole]).Select(each => new ArrowRun(each.Data, each.Row, 1)) : [whole]
           let first = run.Data.Extent(run.First).First
           let last = run.Data.Extent(run.First + run.Count - 1)
           select new ArrowRun(holder(run.Data), first, last.First + last.Count - first),
    ];

    private static ArrowBuffer Offsets(List<ArrowRun> runs, IArrowType type, bool asSizes = false)
    {
        int size = type.HasLongOffsets() ? sizeof(long) : sizeof(int);
        var offsets = new ArrayBufferWriter<byte>();
        long end = 0;
        ReadOnlySpan<byte> endBytes = MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in end))[..size];
        offsets.Write(asSizes ? [] : endBytes);
        foreach ((ArrayData data, int row) in Rows(runs))
        {
            end = (asSizes ? 0 : end) + data.Extent(row).Count;
            offsets.Write(endBytes);
        }

        return new ArrowBuffer(offsets.WrittenMemory);
    }

    private static ArrowBuffer[] Views(List<ArrowRun> runs)
    {
        ArrayBufferWriter<byte> views = new(), content = new();
        Span<byte> view = stackalloc byte[ArrowArrays.ViewSize];
        Span<int> parts = MemoryMarshal.Cast<byte, int>(view);
        foreach ((ArrayData data, int row) in Rows(runs))
        {
            ReadOnlySpan<byte> bytes = data.IsNull(row) ? [] : data.Bytes(row);
            view.Clear();
            parts[0] = bytes.Length;
            bytes[..Math.Min(bytes.Length, ArrowArrays.MaxInlineViewLength)].CopyTo(view[sizeof(int)..]);
            if (bytes.Length > ArrowArrays.MaxInlineViewLength)
            {
                (parts[2], parts[3]) = (0, content.WrittenCount);
                content.Write(bytes);
            }

            views.Write(view);
        }

        return [new(views.WrittenMemory), new(content.WrittenMemory)];
    }
}
