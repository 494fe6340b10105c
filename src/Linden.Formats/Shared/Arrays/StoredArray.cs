using System.Globalization;
using System.Numerics;

namespace Linden.Formats;

/// <summary>One of the named arrays in a file that holds several.</summary>
/// <param name="Name">Its name, after those of its groups and a slash.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Type">Null unless it holds numbers that Linden reads.</param>
/// <param name="Open">Gives its packed data, from the source's position on.</param>
internal sealed record StoredArray(string Name, long[] Shape, NumberType? Type, Func<Source> Open)
{
    private const int NumbersPerBlock = 1 << 12;

    public bool FortranOrder { get; init; }

    /// <summary>Why it cannot be the vectors, if it has no <see cref="Type"/>.</summary>
    public string Refusal { get; init; } = "it does not hold numbers.";

    /// <summary>Its items, if they are text.</summary>
    public Func<IEnumerable<string>>? Texts { get; init; }

    /// <summary>Makes its reader, if it is a sparse matrix and so has no packed data.</summary>
    public Func<ReadOptions, VectorReader>? OpenSparse { get; init; }

    /// <summary>Its items, if they are put together from other arrays, as categories are.</summary>
    public Func<IEnumerable<Cell>>? Decoded { get; init; }

    /// <summary>What describes its rows, where the file says so.</summary>
    public Axis? Rows { get; init; }

    public Axis? Columns { get; init; }

    /// <summary>What a user should know if it is the vectors.</summary>
    public string[] Remarks { get; init; } = [];

    /// <summary>Whether it may be meant as the vectors, even if it cannot be read.</summary>
    public bool IsTable { get => field || OpenSparse is not null || (Shape.Length > 1 && Texts is null); init; }

    /// <summary>Whether <see cref="Cells"/> gives a column.</summary>
    public bool IsList => Shape.Length == 1 && (Type is not null || Texts is not null || Decoded is not null);

    public string ShortName => Name[Group.Length..];

    public string Quoted => Excerpt.Quote(Name);

    public string Description => Shape.Length == 0 ? Quoted : $"{Quoted} ({new ArrayLayout(default, Shape, false).ShapeText})";

    public string Group => Name[..(Name.LastIndexOf('/') + 1)];

    public CellKind CellKind
    {
        get => field != CellKind.Null ? field : Type?.Kind switch
        {
            null => CellKind.Text,
            NumberKind.Bool => CellKind.Boolean,
            NumberKind.Int or NumberKind.UInt => CellKind.Integer,
            _ => CellKind.Real,
        };
        init;
    }

    public long Count => (long)Int128.Min(new ArrayLayout(new(NumberKind.UInt, 1, false), Shape, false).Bytes, long.MaxValue);

    /// <summary>A list that is put together from parts also answers to the part with its items.</summary>
    public bool IsCalled(string? name) => ShortName == name || (name?.TrimStart('/') is { } path
        && (path == Name || (Decoded is not null && (path == Name + "/values" || path == Name + "/codes"))));

    /// <summary>The data in blocks of whole items, each valid until the next.</summary>
    public IEnumerable<Memory<byte>> Blocks(int itemBytes, int itemsPerBlock)
    {
        using Source data = Open();
        byte[] buffer = new byte[itemBytes * itemsPerBlock];
        for (long left = Count; left > 0; left -= itemsPerBlock)
        {
            Memory<byte> block = buffer.AsMemory(0, (int)Math.Min(left, itemsPerBlock) * itemBytes);

            // Reading past the last item also makes an archive compare its checksum.
            if (data.Read(block.Span) < block.Length || (left <= itemsPerBlock && data.Read(new byte[1]) > 0))
            {
                throw data.Invalid($"the data of {Description} is not as long as its header promises.");
            }

            yield return block;
        }
    }

    public IEnumerable<double> Numbers()
    {
        NumberType type = Type!.Value;
        double[] numbers = new double[NumbersPerBlock];
        foreach (Memory<byte> block in Blocks(type.Size, NumbersPerBlock))
        {
            int count = block.Length / type.Size;
            type.Convert(block.Span, numbers.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                yield return numbers[i];
            }
        }
    }

    public IEnumerable<Cell> Cells() => Decoded?.Invoke() ?? (CellKind switch
    {
        CellKind.Text => Texts!(),
        CellKind.Boolean => Numbers().Select(number => number == 0 ? "false" : "true"),
        CellKind.Integer => Integers(Type!.Value),
        _ => Numbers().Select(number => Type!.Value.Precision == Precision.Float32
            ? ((float)number).ToString(CultureInfo.InvariantCulture)
            : number.ToString(CultureInfo.InvariantCulture)),
    }).Select(text => new Cell(CellKind, text));

    // A double would round 64-bit ids.
    private IEnumerable<string> Integers(NumberType type) =>
        from block in Blocks(type.Size, NumbersPerBlock)
        from i in Enumerable.Range(0, block.Length / type.Size)
        select new BigInteger(block.Span.Slice(i * type.Size, type.Size), type.Kind == NumberKind.UInt, type.BigEndian)
            .ToString(CultureInfo.InvariantCulture);
}
