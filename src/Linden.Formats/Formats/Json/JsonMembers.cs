namespace Linden.Formats;

/// <summary>What the fields of a file's objects are for. Names are dotted where they lie in an object with a vector.</summary>
internal sealed class JsonMembers
{
    public const int MaxSide = 10_000;

    private const int MinCounter = 3;

    /// <summary>For the fields of the vector, their dimensions. A field that holds the whole vector has 0.</summary>
    public Dictionary<string, int> Vector { get; } = [];

    public Dictionary<string, int> SidePlaces { get; } = [];

    public List<SideColumn> Side { get; } = [];

    /// <summary>The nested objects whose members count as fields.</summary>
    public HashSet<string> Opened { get; } = [];

    /// <summary>Whether the rows are objects, and not bare vectors.</summary>
    public bool AreObjects => Vector.Count > 0;

    public bool InOneCell { get; private set; } = true;

    /// <summary>Whether the first side column is the row's key or its reply's id.</summary>
    public bool HasName { get; private set; }

    public TableLayout Layout { get => field with { Side = Side }; private set; } = TableLayout.Bare;

    public List<string> Remarks { get; } = [];

    public NumberType Base64Type { get; private init; }

    public static JsonMembers Choose(List<JsonSketch> sample, JsonRoute route, SideColumn[] columns, Source source, ReadOptions options)
    {
        var fields = new JsonMembers { HasName = route.ByName || route.HasBatchId, Base64Type = Base64Types.Named(options.Base64Type) };
        options = options with { Columns = [.. options.Columns.Select(route.Within).OfType<string>()] };
        if (route.Name.Length > 0 || route.ByName)
        {
            fields.Remarks.Add($"The rows are the {(route.ByName ? "members" : "items")} of "
                + (route.Name.Length > 0 ? Excerpt.Quote(route.Name) : "one object") + (route.ByName ? ", by name." : "."));
        }

        if (route.Passed.Length > 0)
        {
            fields.Remarks.Add($"Fields outside the rows are not read: {Excerpt.List(route.Passed)}.");
        }

        bool areObjects = 2 * sample.Count(row => row.IsObject) > sample.Count(row => row.IsObject || row.IsArray);
        OrderedDictionary<string, List<JsonSketch>> seen = [];
        if (areObjects)
        {
            sample.ForEach(row => fields.Open(row, "", options));
            sample.ForEach(row => fields.Gather(row, "", seen));
        }
        else if (options.Columns.Count > 0 || (options.IdColumn is not null && !fields.HasName && columns is []))
        {
            throw source.Invalid("its rows are bare lists of numbers, so --column and --id-column have nothing to choose.");
        }

        if (fields.HasName)
        {
            string name = route.ByName ? "name" : JsonRoute.BatchId;
            while (seen.ContainsKey(name) || Array.Exists(columns, column => column.Name == name))
            {
                name = "_" + name;
            }

            fields.Side.Add(new SideColumn(name, route.ByName ? CellKind.Text : CellKind.Null));
            fields.Layout = TableLayout.Bare with { IdColumn = 0, VectorPosition = 1 };
            options = options.IdColumn == name && areObjects ? options with { IdColumn = null } : options;
        }

        if (areObjects)
        {
            fields.Divide([.. seen.Select(each => Describe(each.Key, each.Value))], source, options);
        }
        else if (columns is not [] || options.IdColumn is not null)
        {
            fields.AddColumns(columns, source, options);
        }

        // With nothing beside the vector, UnusedOptions says so.
        if (!areObjects && options is { OtherColumns.Count: > 0, ColumnsAreOptional: false }
            && (fields.Side.Count > 0 || options.ColumnsAreVectors))
        {
            fields.Remarks.Add("--other-column has no effect, since the rows are bare lists of numbers.");
        }

        return fields;
    }

    /// <summary>Widens a side column's kind, and adds the column if it is new.</summary>
    public void Note(string name, CellKind kind, Source source)
    {
        if (SidePlaces.TryAdd(name, Side.Count))
        {
            Side.Add(Side.Count < MaxSide ? new SideColumn(name, kind) : throw source.Invalid(
                $"it has more than the limit of {MaxSide:N0} fields beside the vector."));
        }

        Widen(SidePlaces[name], kind);
    }

    public void Widen(int place, CellKind kind)
    {
        if (Cell.Join(Side[place].Kind, kind) is var joined && joined != Side[place].Kind)
        {
            Side[place] = Side[place] with { Kind = joined };
        }
    }

    private static ColumnCandidate Describe(string name, List<JsonSketch> values) => new(name, ContentOf(values))
    {
        IsWhole = values.TrueForAll(value => value.Content != ColumnContent.Fractions || value.Number % 1 == 0),
    };

    private static ColumnContent ContentOf(List<JsonSketch> values)
    {
        values = values.FindAll(value => value.Type != System.Text.Json.JsonTokenType.Null);
        List<JsonSketch> numbers = values.FindAll(value => value.Content != ColumnContent.Other);
        return values.Exists(value => value.IsVector) ? ColumnContent.Vectors
            : 2 * numbers.Count <= values.Count ? ColumnContent.Other
            : numbers.Exists(value => value.Content == ColumnContent.Fractions) ? ColumnContent.Fractions
            : numbers.TrueForAll(value => value.Number == 0) ? ColumnContent.Zeros
            : numbers.Count >= MinCounter && numbers.Index().All(each => each.Item.Number == numbers[0].Number + each.Index)
                ? ColumnContent.Counter
                : ColumnContent.Integers;
    }

    /// <summary>Adds the columns that are stored apart from the rows, and chooses the id anew.</summary>
    private void AddColumns(SideColumn[] columns, Source source, ReadOptions options)
    {
        Side.AddRange(columns);
        ColumnCandidate[] all = [.. Side.Select(column => new ColumnCandidate(column.Name, ColumnContent.Other))];
        int? id = options.IdColumn is { } given
            ? new ColumnNames(all, source, "field").One(given, "--id-column")
            : ColumnGuess.Id(all, [.. Enumerable.Range(0, all.Length)]);
        Layout = Layout with { IdColumn = id, VectorPosition = Side.Count };
        Remarks.Add($"Beside the vector: {Excerpt.List([.. Side.Select(column => Excerpt.Quote(column.Name))])}"
            + (id is { } place ? $"{ColumnChoice.BeforeId(options)}{Excerpt.Quote(Side[place].Name)}." : "."));
    }

    private void Divide(ColumnCandidate[] columns, Source source, ReadOptions options)
    {
        ColumnChoice choice = ColumnChoice.Make(columns, options, source, "field");
        int before = Side.Count;
        InOneCell = choice.InOneCell;
        foreach (int column in choice.Vector)
        {
            Vector[columns[column].Name!] = Vector.Count;
        }

        Array.ForEach(choice.Side, column => Note(columns[column].Name!, CellKind.Null, source));
        bool isNamedOutside = HasName && options.IdColumn is null;
        Layout = choice.Layout with
        {
            VectorPosition = choice.Layout.VectorPosition + before,
            IdColumn = isNamedOutside ? 0 : choice.Layout.IdColumn + before,
        };
        string beforeId = ColumnChoice.BeforeId(options);
        Remarks.AddRange(choice.Remarks.Select(remark =>
            isNamedOutside && remark.LastIndexOf(beforeId, StringComparison.Ordinal)
            is >= 0 and int cut ? $"{remark[..cut]}{beforeId}{Excerpt.Quote(Side[0].Name)}." : remark));
    }

    private void Open(JsonSketch value, string prefix, ReadOptions options)
    {
        foreach (JsonSketch part in value.Parts.Where(part => value.IsObject && part.IsObject))
        {
            string inner = $"{prefix}{part.Name}.";
            if (part.HasVector || options.Columns.Concat(options.ExpectedColumns ?? []).Append(options.IdColumn ?? "")
                .Any(name => name.StartsWith(inner, StringComparison.Ordinal)))
            {
                Opened.Add(prefix + part.Name);
                Open(part, inner, options);
            }
        }
    }

    private void Gather(JsonSketch value, string prefix, OrderedDictionary<string, List<JsonSketch>> seen)
    {
        foreach (JsonSketch part in value.IsObject ? value.Parts : [])
        {
            string name = prefix + part.Name;
            if (Opened.Contains(name))
            {
                Gather(part, name + ".", seen);
            }
            else
            {
                (seen.TryGetValue(name, out List<JsonSketch>? values) ? values : seen[name] = []).Add(part);
            }
        }
    }
}
