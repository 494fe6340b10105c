using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Gives each dictionary column one dictionary for all batches, as an IPC file must have.</summary>
internal sealed class SharedDictionaries
{
    // One for each dictionary in the schema, depth first.
    private readonly List<Merged> all = [];

    /// <summary>The columns with indices into the shared dictionaries, which are whole only after the last batch.</summary>
    public ArrayData[] Renumber(ArrayData[] columns) => Replace(columns, (merged, data) => merged.Renumber(data));

    /// <summary>Renumbered columns with the final dictionaries.</summary>
    public ArrayData[] Complete(IEnumerable<ArrayData> columns) =>
        Replace(columns, (merged, data) => With(data, data.Buffers, null, merged.Values));

    private static ArrayData With(ArrayData data, ArrowBuffer[] buffers, ArrayData[]? children, ArrayData? dictionary) =>
        new(data.DataType, data.Length, data.NullCount, data.Offset, buffers, children, dictionary);

    private ArrayData[] Replace(IEnumerable<ArrayData> columns, Func<Merged, ArrayData, ArrayData> change)
    {
        int next = 0;
        ArrayData Visit(ArrayData data)
        {
            if (data.Dictionary is null)
            {
                return data.Children is null ? data : With(data, data.Buffers, [.. data.Children.Select(Visit)], null);
            }

            if (next == all.Count)
            {
                all.Add(new Merged(data.Dictionary));
            }

            return change(all[next++], data);
        }

        return [.. columns.Select(Visit)];
    }

    private sealed class Merged(ArrayData first)
    {
        private readonly Dictionary<Cell, int> positions = [];
        private readonly List<ArrowRun> entries = [];
        private ArrayData? latest;
        private int[] renumbering = [];

        public ArrayData Values => field ??= ArrowCopy.Of(first, entries);

        public ArrayData Renumber(ArrayData data)
        {
            if (latest != data.Dictionary)
            {
                latest = data.Dictionary;
                renumbering = [.. Enumerable.Range(0, latest.Length).Select(entry => Position(latest, entry))];
            }

            var index = (IntegerType)((DictionaryType)data.DataType.Storage()).IndexType;
            if (entries.Count > Math.Pow(2, index.BitWidth - (index.IsSigned ? 1 : 0)))
            {
                throw new InvalidDataException($"A dictionary column has {entries.Count:N0} values in all, more than its "
                    + $"{index.Name} indices can number in one Arrow file. A Parquet output takes them.");
            }

            int size = index.BitWidth / 8;
            byte[] indices = new byte[data.Length * size];
            for (int row = 0; row < data.Length; row++)
            {
                long position = data.IsNull(row) ? 0 : renumbering[data.Whole(row)];
                MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in position))[..size].CopyTo(indices.AsSpan(row * size));
            }

            return With(data, [data.Buffers[0], new ArrowBuffer(indices)], null, first);
        }

        private int Position(ArrayData dictionary, int entry)
        {
            Cell value = ArrowCells.At(dictionary, entry);
            if (positions.TryAdd(value, entries.Count))
            {
                entries.Add(new ArrowRun(dictionary, entry, 1));
            }

            return positions[value];
        }
    }
}
