namespace Linden.Formats;

/// <summary>A sparse matrix kept as SciPy keeps it: an array of values, and arrays that say where each belongs.</summary>
internal sealed class SparseArrays(Source source, Func<string, StoredArray?> find)
{
    // Indices pass through doubles, which hold whole numbers exactly up to here.
    private const long MaxLength = 1L << 53;

    /// <param name="name">The matrix's name among the file's arrays; empty if the file is the matrix.</param>
    /// <param name="format">The file's format.</param>
    /// <param name="scheme">SciPy's name for the arrangement, such as "csr".</param>
    /// <param name="shape">The matrix's shape, as the file claims it.</param>
    public StoredArray Describe(string name, string format, string scheme, long[] shape) =>
        new(name, shape, null, () => source) { OpenSparse = options => Open(format, scheme, shape, options) };

    private VectorReader Open(string format, string scheme, long[] shape, ReadOptions options)
    {
        // As in a dense array, one axis is one vector, and the axes after the first are flattened.
        long[] axes = shape is [long length] ? [1, length] : shape;
        Int128 width = new ArrayLayout(new(NumberKind.UInt, 1, false), [.. axes.Skip(1)], false).Bytes;
        if (axes.Length == 0 || axes.Any(each => each is < 0 or >= MaxLength) || width >= MaxLength)
        {
            throw Damaged("its shape is not two lengths below 2^53");
        }

        (long rows, long columns) = (axes[0], (long)width);
        if (rows == 0 || columns == 0)
        {
            throw source.Empty($"it holds a sparse {rows:N0} × {columns:N0} matrix.");
        }

        StoredArray data = Part("data");
        IEnumerable<(long Row, long Column)> places = scheme switch
        {
            "coo" when find("coords") is not null => Coordinates(shape, data.Count),
            _ when shape.Length > 2 => throw source.Invalid(
                $"its sparse array has {shape.Length} axes, and is not in COO form. Save it so."),
            "csr" => Compressed(rows, columns, data.Count),
            "csc" => Compressed(columns, rows, data.Count).Select(place => (place.Minor, place.Major)),
            "coo" => Indices("row", rows, data.Count).Zip(Indices("col", columns, data.Count)),
            "bsr" => Blocks(rows, columns, data),
            _ => throw source.Invalid(
                $"it holds a sparse matrix in the form {Excerpt.Quote(scheme)}. Save it after calling tocsr()."),
        };
        string taken = shape.Length == 1 ? " It has one axis, and is taken as one vector."
            : shape.Length > 2 ? " The axes after the first are flattened." : "";
        return EntryReader.Open(source, format, options, store =>
        {
            foreach (((long row, long column), double value) in places.Zip(data.Numbers()))
            {
                store.Add(Entry.At(row, column, value, options.Transpose));
            }

            NumberType type = data.Type!.Value;
            return new EntryLayout(rows, columns, type.Name, [$"The matrix is sparse, in {scheme.ToUpperInvariant()} form.{taken}"])
            {
                Precision = type.Precision,
            };
        });
    }

    private InvalidDataException Damaged(string cause) => source.Invalid($"its sparse matrix is damaged: {cause}.");

    private StoredArray Part(string name) => find(name) switch
    {
        null => throw Damaged($"it has no '{name}'"),
        { Type: null } part => throw source.Invalid($"its sparse matrix's '{name}': {part.Refusal}"),
        var part => part,
    };

    private IEnumerable<long> Indices(string name, long bound, long count)
    {
        StoredArray part = Part(name);
        return part.Count != count
            ? throw Damaged($"'{name}' has {part.Count:N0} items, where {count:N0} belong")
            : part.Numbers().Select(index => Index(name, index, bound));
    }

    private long Index(string name, double index, long bound) => index >= 0 && index < bound && double.IsInteger(index)
        ? (long)index
        : throw Damaged($"'{name}' holds {index}, which is not a whole number from 0 to {bound - 1}");

    /// <summary>The places in 'coords', which has a row for each axis.</summary>
    private IEnumerable<(long Row, long Column)> Coordinates(long[] shape, long count)
    {
        StoredArray coords = Part("coords");
        if (!coords.Shape.SequenceEqual([shape.Length, count]) || count * shape.Length > int.MaxValue)
        {
            throw Damaged($"{coords.Description} does not place {count:N0} values on {shape.Length} axes, or has over 2^31 items");
        }

        IEnumerable<long> Along(int axis) => (coords.FortranOrder
            ? coords.Numbers().Where((_, i) => i % shape.Length == axis)
            : coords.Numbers().Skip(axis * (int)count).Take((int)count)).Select(index => Index("coords", index, shape[axis]));
        return Enumerable.Range(1, shape.Length - 1).Aggregate(
            Along(0).Select(index => shape.Length == 1 ? (Row: 0L, Column: index) : (Row: index, Column: 0L)),
            (places, axis) => places.Zip(Along(axis), (place, index) => (place.Row, (place.Column * shape[axis]) + index)));
    }

    private IEnumerable<(long Major, long Minor)> Compressed(long majors, long minors, long count)
    {
        using IEnumerator<long> indices = Indices("indices", minors, count).GetEnumerator();
        long major = -1, done = 0;
        foreach (long end in Indices("indptr", count + 1, majors + 1))
        {
            if (end < done || (major < 0 && end > 0))
            {
                throw Damaged($"'indptr' must rise from 0, but its item {major + 1} is {end}");
            }

            for (; done < end && indices.MoveNext(); done++)
            {
                yield return (major, indices.Current);
            }

            major++;
        }

        if (done < count)
        {
            throw Damaged($"'indptr' ends at {done:N0}, but there are {count:N0} values");
        }
    }

    private IEnumerable<(long Row, long Column)> Blocks(long rows, long columns, StoredArray data)
    {
        if (data.Shape is not [long count, > 0 and long height, > 0 and long width] || rows % height != 0 || columns % width != 0)
        {
            throw Damaged("its blocks do not tile it");
        }

        if (data.FortranOrder)
        {
            throw source.Invalid("its sparse matrix's blocks are in Fortran order. Save it after calling tocsr().");
        }

        foreach ((long major, long minor) in Compressed(rows / height, columns / width, count))
        {
            for (long i = 0; i < height * width; i++)
            {
                yield return ((major * height) + (i / width), (minor * width) + (i % width));
            }
        }
    }
}
