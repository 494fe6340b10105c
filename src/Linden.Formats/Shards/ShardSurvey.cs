namespace Linden.Formats;

/// <summary>Opens each shard once, to find what they have in common, so that a misfit is refused before any work.</summary>
internal sealed class ShardSurvey
{
    private const string ByName = "the order of their names";

    private readonly List<SideColumn> side = [];
    private readonly List<string> withoutIds = [];
    private long largestIndex;

    public ShardSurvey(string folder, ReadOptions options)
    {
        ShardFiles files = ShardFiles.In(folder, options.Format);
        HashSet<string> keys = [.. files.Names.SelectMany(name => files.Walk.Files[name], (_, partition) => partition.Key)];
        string? idKey = options.IdColumn is { } given && keys.Contains(given) ? given : null;
        Options = options with
        {
            IdColumn = idKey is null ? options.IdColumn : null,
            OtherColumns = [.. options.OtherColumns.Except(keys)],
        };
        List<string> empty = [];
        foreach (string name in files.Names)
        {
            try
            {
                using VectorReader reader = Opener.OpenFile(Path.Join(folder, name), Options);
                Take(name, reader, files.Walk.Files[name]);
            }
            catch (InvalidDataException fault) when (Source.IsEmpty(fault))
            {
                empty.Add(name);
            }
        }

        First = First ?? throw new InvalidDataException($"{folder}: none of its {files.Names.Length:N0} files holds a vector.");
        string[] partitions = [.. keys.Except(side.Select(column => column.Name))];
        foreach (string key in partitions)
        {
            Partition[] values = [.. Shards.SelectMany(shard => shard.Partitions).Where(each => each.Key == key)];
            CellKind kind = values.Select(each => each.Cell.Kind).Aggregate(CellKind.Null, Cell.Join);
            side.Add(new SideColumn(key, kind, values.All(each => each.IsInPath) ? Partition.InPaths : null));
        }

        Layout = First.Layout with
        {
            Side = side,
            IdColumn = idKey is null ? First.Layout.IdColumn : side.FindIndex(column => column.Name == idKey),
        };
        Options = Options with { Prescan = options.Prescan & ~Prescan.Rows };
        if (IndexBase is { } first && !options.Transpose)
        {
            // Each file alone would guess its own range of indices.
            Dimension = largestIndex + 1 - first;
            Options = Options with { IndexBase = first, InputDimension = Dimension };
            FirstRemarks = [$"Indices count from {first} up to {largestIndex:N0}, over all the files."];
        }

        Remarks =
        [
            Shards is [var only] ? $"The folder has 1 {First.Format} file, {Excerpt.Quote(only.Name)}."
                : $"The folder has {Shards.Count:N0} {First.Format} files, "
                + $"taken in {(files.Names.Order(StringComparer.Ordinal).SequenceEqual(files.Names) ? ByName : "its manifest's order")}, "
                + $"from {Excerpt.Quote(Shards[0].Name)} "
                + $"to {Excerpt.Quote(Shards[^1].Name)}.",
            .. Mention("Passed over, as not shards", files.PassedOver),
            .. Mention("Passed over, as holding no vectors", empty),
            .. Mention("Without the first file's id column, so that their ids are empty", withoutIds),
            .. files.Walk.Remarks,
            .. FirstRemarks,
            .. Mention("Also beside the vector, from the folder's partitions", partitions),
            .. Mention("The id is instead", idKey is null ? [] : [idKey]),
        ];
    }

    /// <summary>The first shard's reader, closed, for the properties that all shards share.</summary>
    public VectorReader First { get; private set; }

    public List<Shard> Shards { get; } = [];

    /// <summary>How to read each shard so that all agree.</summary>
    public ReadOptions Options { get; private set; }

    public long Dimension { get; private set; }

    public Precision Precision { get; private set; }

    public int? IndexBase { get; private set; }

    public long? Entries { get; private set; } = 0;

    public bool LeavesOutEntries { get; private set; }

    public bool IsKnownComplete { get; private set; } = true;

    public TableLayout Layout { get; }

    public string[] Remarks { get; }

    private string[] FirstRemarks { get; set; } = [];

    /// <summary>Slices of one pandas table have a RangeIndex each, but the first one's looks like no index at all.</summary>
    public static ShardSurvey Of(string folder, ReadOptions options) =>
        new ShardSurvey(folder, options) is var survey && survey.Layout.Side.Any(IsIndexOfSome)
            ? new ShardSurvey(folder, options with { KeepsDefaultIndex = true })
            : survey;

    private static bool IsIndexOfSome(SideColumn column) => column is { Name: PandasIndex.UnnamedField, Native: null };

    private static string[] Mention(string what, IReadOnlyCollection<string> names) =>
        names.Count == 0 ? [] : [$"{what}: {Excerpt.List([.. names.Select(Excerpt.Quote)])}."];

    private void Take(string name, VectorReader reader, Partition[] partitions)
    {
        if (First is null)
        {
            (First, Dimension, FirstRemarks) = (reader, reader.InputDimension, [.. reader.Remarks]);
            bool widthIsOpen = reader.IndexBase is not null;
            Options = Options with
            {
                ExpectedColumns = Options.ExpectedColumns ?? reader.Layout.NamedColumns,
                ExpectedWidth = widthIsOpen ? Options.ExpectedWidth : Dimension,
            };
        }

        if (reader.Format != First.Format || reader.IsSparse != First.IsSparse)
        {
            throw reader.Source.Invalid($"it is {Kind(reader)}, but {First.Name} is {Kind(First)}.");
        }

        if (reader.InputDimension != Dimension && (reader.IndexBase is null || Options.Transpose))
        {
            throw reader.Source.Invalid(
                $"its vectors have {reader.InputDimension:N0} dimensions, but those of {First.Name} have {Dimension:N0}.");
        }

        if (reader.IndexBase is { } first)
        {
            IndexBase = Math.Min(IndexBase ?? 1, first);
            largestIndex = Math.Max(largestIndex, reader.InputDimension - 1 + first);
        }

        if (First.IdColumn is { } id && !reader.Layout.Side.Any(column => column.Name == id))
        {
            withoutIds.Add(name);
        }

        Precision = reader.Precision == Precision.Float64 ? Precision.Float64 : Precision;
        Entries += reader.Entries;
        LeavesOutEntries |= reader.LeavesOutEntries;
        IsKnownComplete &= reader.IsKnownComplete;
        JoinSide(reader.Layout.Side);
        Shards.Add(new Shard(name, reader.Rows)
        {
            Partitions = partitions,
            IsStream = FileFormats.Named(reader.Format)?.IsStream?.Invoke(reader.Source.Head) ?? false,
        });
    }

    private static string Kind(VectorReader reader) => (reader.IsSparse ? "sparse " : "") + reader.Format;

    /// <summary>Adds a shard's side columns to the folder's. A column keeps its exact type while all shards have it.</summary>
    private void JoinSide(IReadOnlyList<SideColumn> columns)
    {
        if (Shards.Count == 0)
        {
            side.AddRange(columns);
        }
        else if (!side.SequenceEqual(columns))
        {
            int[] places = ColumnNames.Match([.. columns.Select(column => column.Name)], [.. side.Select(column => column.Name)]);
            foreach (int lacking in Enumerable.Range(0, side.Count).Except(places))
            {
                side[lacking] = side[lacking] with { Native = null };
            }

            foreach ((SideColumn column, int place) in columns.Zip(places))
            {
                if (place < 0)
                {
                    side.Add(column with { Native = null });
                }
                else if (side[place] != column)
                {
                    side[place] = new SideColumn(column.Name, Cell.Join(side[place].Kind, column.Kind));
                }
            }
        }
    }
}
