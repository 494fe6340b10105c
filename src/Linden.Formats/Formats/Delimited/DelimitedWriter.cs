namespace Linden.Formats;

/// <summary>Writes CSV and TSV, with a header, and with quotes as in RFC 4180 where they are needed.</summary>
internal sealed class DelimitedWriter : TextRowWriter
{
    private readonly byte delimiter;
    private readonly bool keepFormulas;
    private readonly TableLayout layout;
    private readonly string? listName, scalarName;
    private readonly IReadOnlyList<string>? dimensionNames;
    private readonly string[] sideNames;
    private readonly bool hasNumberedHeader;
    private readonly List<string> renamings = [];
    private long formulas;

    public DelimitedWriter(OutputFile file, int dimension, WriteOptions options, byte delimiter)
        : base(file, dimension, options)
    {
        (this.delimiter, keepFormulas, layout) = (delimiter, options.KeepFormulas, options.Layout);
        scalarName = options.ScalarName;
        listName = options.InputFormat is DelimitedFile.Csv or DelimitedFile.Tsv ? layout.VectorName : null;
        dimensionNames = options.DimensionNames;
        hasNumberedHeader = (listName ?? scalarName) is null
            && dimensionNames?.Index().All(each => each.Item == ColumnGuess.DimensionPrefix + each.Index) != false;
        sideNames = [.. layout.Side.Select(column => column.Name)];
        HashSet<string> taken = [.. sideNames];
        for (int i = 0; i < sideNames.Length; i++)
        {
            if (Clashes(sideNames[i]))
            {
                do
                {
                    sideNames[i] += "_";
                }
                while (Clashes(sideNames[i]) || !taken.Add(sideNames[i]));

                renamings.Add($"The column {Excerpt.Quote(layout.Side[i].Name)} is written as "
                    + $"{Excerpt.Quote(sideNames[i])}, so that it is not taken for the vector.");
            }
        }
    }

    public override IEnumerable<string> Notices => formulas == 0 ? renamings :
    [
        .. renamings,
        $"Cells that a spreadsheet would run as formulas now start with an apostrophe: {formulas:N0}. "
            + "--keep-formulas leaves them as they are.",
    ];

    private protected override void SpellHeader(TextBuffer text)
    {
        IEnumerable<string> vector = (listName ?? scalarName) is { } name
            ? [name]
            : dimensionNames ?? Enumerable.Range(0, OutputDimension).Select(i => ColumnGuess.DimensionPrefix + i);
        string[] names = [.. sideNames[..layout.VectorPosition], .. vector, .. sideNames[layout.VectorPosition..]];
        for (int i = 0; i < names.Length; i++)
        {
            SpellCell(text, names[i]);
            text.Add(i + 1 < names.Length ? delimiter : (byte)'\n');
        }
    }

    private protected override void SpellRow<T>(TextBuffer text, Batch<T> batch, int row, ReadOnlySpan<T> vector)
    {
        for (int column = 0; column < layout.VectorPosition; column++)
        {
            SpellSide(text, batch.Side![row, column]);
            text.Add(delimiter);
        }

        if (listName is null)
        {
            text.AddNumbers(vector, [delimiter]);
        }
        else
        {
            text.Add(delimiter == ',' ? "\"["u8 : "["u8);
            text.AddNumbers(vector, ", "u8);
            text.Add(delimiter == ',' ? "]\""u8 : "]"u8);
        }

        for (int column = layout.VectorPosition; column < sideNames.Length; column++)
        {
            text.Add(delimiter);
            SpellSide(text, batch.Side![row, column]);
        }

        text.Add((byte)'\n');
    }

    private bool Clashes(string name) => name == listName || dimensionNames?.Contains(name) == true
        || (name.StartsWith(ColumnGuess.DimensionPrefix, StringComparison.Ordinal)
            && name.AsSpan(ColumnGuess.DimensionPrefix.Length) is [_, ..] number && !number.ContainsAnyExceptInRange('0', '9'));

    private void SpellSide(TextBuffer text, Cell cell) => SpellCell(text, cell.Text, mayRun: cell.Kind != CellKind.Real);

    private void SpellCell(TextBuffer text, string cell, bool mayRun = true)
    {
        // Reading takes one apostrophe off in a table with Linden's header, so text that came with one needs another.
        if (mayRun && !keepFormulas
            && (Formulas.WouldRun(cell) || (hasNumberedHeader && Formulas.LooksGuarded(cell))))
        {
            Interlocked.Increment(ref formulas);
            cell = Formulas.Guard + cell;
        }

        // A spreadsheet may divide cells at semicolons or tabs whatever the file's name, and so find a formula inside one.
        bool quoted = cell.AsSpan().ContainsAny("\"\r\n\t;") || cell.Contains((char)delimiter)
            || cell is [' ' or '#' or '[' or '\uFEFF', ..] or [.., ' '];
        text.Add(quoted ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell);
    }
}
