using PureHDF;

namespace Linden.Formats;

/// <summary>Puts together what AnnData, 10x Genomics and pandas spread over several data sets, and labels their axes.</summary>
internal sealed class Hdf5Conventions(Source source, List<StoredArray> arrays, Dictionary<string, IH5Group> groups)
{
    private readonly Dictionary<string, StoredArray> stored = arrays.DistinctBy(each => each.Name).ToDictionary(each => each.Name);
    private readonly HashSet<string> parts = [];

    /// <summary>Before 0.7, AnnData kept these as arrays of records.</summary>
    public static bool IsOldAnnDataTable(string name) => name is "obs" or "var" or "obsm" or "varm" or "raw.var";

    public List<StoredArray> Apply()
    {
        foreach ((string prefix, IH5Group group) in groups)
        {
            if (Joined(prefix, group) is { } whole)
            {
                arrays.Add(whole);
            }
            else if (Text(group, "pandas_type") is { } kind)
            {
                LabelPandas(prefix, kind);
            }
        }

        arrays = arrays.ConvertAll(WithOldCategories);
        arrays.RemoveAll(each => parts.Contains(each.Name));
        (Axis? cells, Axis? genes, Axis? rawGenes) = (Frame("obs/"), Frame("var/"), Frame("raw/var/") ?? Frame("raw.var/"));
        return arrays.ConvertAll(each => each switch
        {
            { Rows: not null } => each,
            { Name: "X" } or { Group: "layers/" } => each with { Rows = cells, Columns = genes },
            { Name: "raw/X" or "raw.X" } => each with { Rows = cells, Columns = rawGenes },
            { Group: "obsm/" or "obsp/" } => each with { Rows = cells },
            { Group: "varm/" or "varp/" } => each with { Rows = genes },
            _ => each,
        });
    }

    private static string? Text(IH5Object item, string name) =>
        item.AttributeExists(name) && item.Attribute(name) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } text
            ? text.Read<string>()
            : null;

    private static StoredArray Categorical(string name, StoredArray codes, StoredArray categories, Source source) => codes with
    {
        Name = name,
        Type = null,
        Refusal = "it holds categories.",
        CellKind = categories.CellKind,
        Decoded = () =>
        {
            Cell[] cells = [.. categories.Cells()];
            return codes.Numbers().Select(code => code == -1 ? Cell.Null : code >= 0 && code < cells.Length ? cells[(int)code]
                : throw source.Invalid($"it is damaged: {codes.Quoted} holds {code}, but there are {cells.Length:N0} categories."));
        },
    };

    /// <summary>A data set that belongs to a larger whole, and is no longer offered by itself.</summary>
    private StoredArray? Part(string name)
    {
        parts.Add(name);
        return stored.GetValueOrDefault(name);
    }

    private StoredArray? List(string name) => stored.GetValueOrDefault(name) is { IsList: true } list ? list : null;

    private StoredArray? Joined(string prefix, IH5Group group)
    {
        string name = prefix.TrimEnd('/');
        string? encoding = Text(group, "encoding-type") ?? Text(group, "h5sparse_format");
        var sparse = new SparseArrays(source, part => stored.GetValueOrDefault(prefix + part));
        StoredArray Sparse(string scheme, long[] shape)
        {
            parts.UnionWith([prefix + "data", prefix + "indices", prefix + "indptr", prefix + "shape"]);
            return sparse.Describe(name, Hdf5File.Format, scheme, shape);
        }

        switch (encoding)
        {
            case "csr_matrix" or "csc_matrix" or "csr" or "csc":
                IH5Attribute shape = group.Attribute(group.AttributeExists("shape") ? "shape" : "h5sparse_shape");
                long[] lengths = shape.Type.Size == sizeof(int) ? [.. shape.Read<int[]>()] : shape.Read<long[]>();
                return Sparse(encoding[..3], lengths);
            case "categorical" when List(prefix + "codes") is { Type: not null }
                && (List(prefix + "categories") ?? List(prefix + "categories/values")) is { } categories:
                parts.UnionWith([categories.Name, prefix + "categories", prefix + "categories/mask"]);
                return Categorical(name, Part(prefix + "codes")!, categories, source);
            case not null when encoding.StartsWith("nullable-", StringComparison.Ordinal)
                && List(prefix + "values") is { } values && List(prefix + "mask") is { Type: not null } mask && mask.Count == values.Count:
                parts.UnionWith([values.Name, mask.Name]);
                return new(name, values.Shape, null, values.Open)
                {
                    Refusal = "it may have missing values.",
                    CellKind = values.CellKind,
                    Decoded = () => values.Cells().Zip(mask.Numbers(), (cell, missing) => missing == 0 ? cell : Cell.Null),
                };
            case null when stored.ContainsKey(prefix + "barcodes") && stored.ContainsKey(prefix + "indptr")
                && List(prefix + "shape") is { Type: not null, Count: 2 } size:
                // Genes by cells in CSC form is cells by genes in CSR form.
                StoredArray[] features = [.. from each in (string[])["features/id", "features/name", "genes", "gene_names"]
                                             where stored.ContainsKey(prefix + each) select stored[prefix + each]];
                StoredArray[] others = [.. arrays.Where(each => each.Group == prefix + "features/").Except(features)];
                return TenxMatrix.Label(
                    Sparse("csr", [.. size.Numbers().Select(each => (long)each).Reverse()]),
                        stored[prefix + "barcodes"], [.. features, .. others]);
            default:
                return null;
        }
    }

    /// <summary>AnnData 0.7 kept a column's categories in a group beside it, and earlier versions in uns.</summary>
    private StoredArray WithOldCategories(StoredArray codes) =>
        codes is { Shape.Length: 1, CellKind: CellKind.Integer, Type: not null, Group: "obs/" or "var/" or "raw/var/" }
        && (List($"{codes.Group}__categories/{codes.ShortName}") ?? List($"uns/{codes.ShortName}_categories")) is { } categories
            ? Categorical(codes.Name, codes, Part(categories.Name)!, source)
            : codes;

    private Axis? Frame(string prefix)
    {
        List<StoredArray> columns = arrays.FindAll(each => each.Group == prefix);
        IH5Group? group = groups.GetValueOrDefault(prefix);
        string? index = group is null ? "index" : Text(group, "_index");
        List<string> order = group?.AttributeExists("column-order") == true
            && group.Attribute("column-order") is { Type.Class: H5DataTypeClass.VariableLength, Space.Dimensions: [> 0] } names
            ? [.. names.Read<string[]>()]
            : [];
        StoredArray? found = columns.Find(each => each.ShortName == index);
        return columns.Count == 0 ? null
            : new(found, [.. columns.Where(each => each != found).OrderBy(each => order.IndexOf(each.ShortName))]);
    }

    private void LabelPandas(string prefix, string kind)
    {
        StoredArray[] blocks = [.. arrays.Where(each => each.Group == prefix && each.Name.EndsWith("_values", StringComparison.Ordinal))];
        if (kind.EndsWith("_table", StringComparison.Ordinal))
        {
            arrays.RemoveAll(each => each.Name.StartsWith(prefix, StringComparison.Ordinal));
            arrays.Add(new(prefix.TrimEnd('/'), [], null, () => source)
            {
                IsTable = true,
                Refusal = "it is a pandas HDFStore table, whose column names are pickled. "
                    + "Convert it: pandas.read_hdf(file, key).to_parquet('table.parquet')",
            });
        }

        // A frame has a block for each type of column. One block alone would pass for the whole.
        foreach (StoredArray block in kind == "frame" ? blocks : [])
        {
            StoredArray? index = stored.GetValueOrDefault(prefix + "axis1"), names = List(block.Name[..^"values".Length] + "items");
            parts.Add(prefix + "axis0");
            arrays[arrays.IndexOf(block)] = block with
            {
                Rows = new(index, []),
                Columns = new(names, []),
                Remarks = blocks.Length > 1
                    ? [$"It is one of the {blocks.Length} blocks of a pandas frame, which has one for each type."] : [],
            };
        }
    }
}
