using PureHDF;

namespace Linden.Formats;

/// <summary>Lists the data sets of an HDF5 file. PureHDF reads the groups, types and attributes, and none of the data.</summary>
internal sealed class Hdf5Contents(Source source, Hdf5Contents.OlderLayouts stream)
{
    private const int MaxObjects = 100_000, DeepestGroup = 64, TextBlockBytes = 1 << 16;

    private readonly HashSet<long> seenGroups = [];

    private List<StoredArray> Arrays { get; } = [];

    /// <summary>Each group by its name and a slash; the root by the empty name.</summary>
    private Dictionary<string, IH5Group> Groups { get; } = [];

    private Hdf5Bytes File => field ??= new(source);

    public static VectorReader Open(Source source, ReadOptions options)
    {
        var stream = new OlderLayouts(new PositionStream(source));
        var contents = new Hdf5Contents(source, stream);
        List<StoredArray> arrays = contents.Guarded(() =>
        {
            // PureHDF's own search for the superblock misses it after most sizes of user block.
            stream.Position = contents.File.Address(0);
            contents.Visit(Hdf5Driver.Open(stream), "", 0);
            return new Hdf5Conventions(source, contents.Arrays, contents.Groups).Apply();
        });
        return ArrayChoice.Open(source, Hdf5File.Format, "data set", arrays, options, (list, vectors) => list.Group == vectors.Group);
    }

    private static NumberType? NumbersOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint when Hdf5Details.KindOf(type) is { } kind
            && new NumberType(kind, type.Size, Hdf5Details.IsBigEndian(type)) is { IsSupported: true } number => number,

        // This is how h5py stores booleans.
        H5DataTypeClass.Enumerated when type.Size == 1 && type.Enumeration.GetMembers<byte>().ContainsKey("TRUE") =>
            new(NumberKind.Bool, 1, BigEndian: false),
        _ => null,
    };

    private static IEnumerable<ReadOnlyMemory<byte>> Field(StoredArray records, int recordBytes, int offset, int bytes)
    {
        foreach (Memory<byte> block in records.Blocks(recordBytes, Math.Max(1, TextBlockBytes / recordBytes)))
        {
            for (int start = offset; start < block.Length; start += recordBytes)
            {
                yield return block.Slice(start, bytes);
            }
        }
    }

    private void Visit(IH5Group group, string prefix, int depth)
    {
        Groups[prefix] = group;
        foreach ((string name, long address) in Hdf5Details.HardLinks(group))
        {
            if (depth > DeepestGroup || Arrays.Count + seenGroups.Count > MaxObjects)
            {
                throw source.Invalid($"it has more than {MaxObjects:N0} objects, or groups more than {DeepestGroup} deep.");
            }

            Dictionary<int, (long Position, bool IsShared)> messages = File.Messages(File.Address(address));
            stream.LayoutStart = messages.GetValueOrDefault(Hdf5Storage.LayoutMessage, (-1, false)).Item1;
            switch (group.Get(name))
            {
                case IH5Dataset data:
                    Add(prefix + name, data, messages);
                    break;
                case IH5Group inner when seenGroups.Add(address):
                    Visit(inner, $"{prefix}{name}/", depth + 1);
                    break;
            }
        }
    }

    private void Add(string name, IH5Dataset data, Dictionary<int, (long, bool)> messages)
    {
        long[] shape = Array.ConvertAll(data.Space.Dimensions, length => checked((long)length));
        if (data.Space.Dimensions.Zip(data.Space.MaxDimensions).Any(axis => axis.First > axis.Second))
        {
            throw source.Invalid($"it is damaged: the data set {Excerpt.Quote(name)} is larger than its greatest shape.");
        }

        long[] maxShape = [.. shape.Select((length, axis) => (long)data.Space.MaxDimensions.ElementAtOrDefault(axis) is not 0 and long most
            ? most : length)];
        var storage = new Hdf5Storage(File, messages, shape, maxShape, data.Type.Size);
        Int128 bytes = new ArrayLayout(new(NumberKind.UInt, data.Type.Size, false), shape, false).Bytes;
        var array = new StoredArray(name, shape, null, () => Guarded(() =>
        {
            if (storage.Start() is not { } start)
            {
                // Beyond what compression explains, the shape is damaged or the chunks were never written.
                return source.Part(Guarded(storage.Slabs()), (Int128)source.Length!.Value * Source.MaxGzipRatio);
            }

            File.Require(start, bytes);
            return source.Slice(start, (long)bytes);
        }));
        if (data.AttributeExists("scale_factor") || data.AttributeExists("add_offset"))
        {
            array = array with { Remarks = ["The numbers are taken as stored: netCDF's scale_factor and add_offset are not applied."] };
        }

        if (storage.Refusal is { } refusal)
        {
            Arrays.Add(array with { Refusal = refusal });
        }
        else if (data.Type.Class == H5DataTypeClass.Compound && shape.Length == 1 && Hdf5Conventions.IsOldAnnDataTable(name))
        {
            foreach (CompoundMember member in data.Type.Compound.Members)
            {
                IH5DataType item = member.Type.Class == H5DataTypeClass.Array ? member.Type.Array.BaseType : member.Type;
                Arrays.Add(Typed(item, new(
                    $"{name}/{member.Name}", item == member.Type ? shape : [shape[0], member.Type.Size / item.Size], null,
                    () => source.Part(Field(array, data.Type.Size, member.Offset, member.Type.Size), bytes))));
            }
        }
        else
        {
            Arrays.Add(Typed(data.Type, array));
        }
    }

    private StoredArray Typed(IH5DataType type, StoredArray array) =>
        NumbersOf(type) is { } number ? array with { Type = number }
        : type.Class == H5DataTypeClass.String || Hdf5Details.IsVariableString(type)
            ? array with { Texts = () => Guarded(Texts(array, type)) }
            : array with { Refusal = "it does not hold plain integers or floats of up to 64 bits." };

    private IEnumerable<string> Texts(StoredArray array, IH5DataType type)
    {
        (long Address, Dictionary<long, string> Strings) heap = (Hdf5Cursor.Undefined, []);
        foreach (ReadOnlyMemory<byte> item in Field(array, type.Size, 0, type.Size))
        {
            // A string of variable length is stored as that length, a heap's address, and its number in the heap.
            if (type.Class == H5DataTypeClass.String || Hdf5Cursor.Number(item.Span[..4]) == 0)
            {
                yield return type.Class == H5DataTypeClass.String ? TextEncodings.Decode(item.Span).Split('\0', 2)[0] : "";
                continue;
            }

            long address = File.Address(item.Span[4..^4]);
            heap = address == heap.Address ? heap : (address, File.Strings(address));
            yield return heap.Strings[Hdf5Cursor.Number(item.Span[^4..])];
        }
    }

    private IEnumerable<T> Guarded<T>(IEnumerable<T> items)
    {
        using IEnumerator<T> each = items.GetEnumerator();
        for (Func<bool> next = each.MoveNext; Guarded(next);)
        {
            yield return each.Current;
        }
    }

    // Damage shows as exceptions of every kind, even as a lack of memory for a count that PureHDF takes on trust.
    private T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (!Damage.IsRefusal(source, error))
        {
            throw source.Invalid($"it is cut short or damaged, or uses a part of HDF5 that Linden does not read. {Damage.Cause(error)}");
        }
    }

    /// <summary>Shows PureHDF a layout message of version 5 (HDF5 2.0), which it refuses, as version 4, whose fields it has.</summary>
    internal sealed class OlderLayouts(Stream file) : SpanStream
    {
        public long LayoutStart { get; set; } = -1;

        public override bool CanSeek => true;

        public override long Length => file.Length;

        public override int Read(Span<byte> buffer)
        {
            file.Position = Position;
            int count = file.Read(buffer);
            if (LayoutStart - Position is >= 0 and long at && at < count && buffer[(int)at] == 5)
            {
                buffer[(int)at] = 4;
            }

            Position += count;
            return count;
        }

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length);
    }
}
