namespace Linden.Formats;

/// <summary>What a kind of table says of itself, which outranks the guesses. This one is the plain table, which says nothing.</summary>
internal class Dialect
{
    /// <summary>A sentence for the user on what kind of table it is.</summary>
    public string? Remark { get; init; }

    /// <summary>As in <see cref="ReadOptions.HeaderLine"/>.</summary>
    public long? HeaderLine { get; init; }

    /// <summary>The lines up to this one are no part of the table.</summary>
    public long PreambleEnd { get; init; }

    public byte? Delimiter { get; init; }

    /// <summary>The columns' names, where they are declared above the table.</summary>
    public string[]? Names { get; init; }

    /// <summary>Whether a quoted cell may hold line endings.</summary>
    public bool JoinsLines { get; init; }

    /// <summary>Whether the cells come from a spreadsheet, and are spelt as in <see cref="CopyText"/>.</summary>
    public bool IsSheet { get; init; }

    /// <summary>Tells the dialect by the first lines, and leaves them unread. A header given elsewhere makes it a plain table.</summary>
    public static Dialect Of(LineReader lines, ReadOptions options)
    {
        lines.Hold();
        Dialect? found = lines.TryRead(out TextLine first)
            ? first.Text is [(byte)'%' or (byte)'@', ..] or [(byte)' ', (byte)'%' or (byte)'@', ..]
                ? Arff.Read(lines, first, options)
                : GeneTable.Read(lines, first, options)
            : null;
        lines.GoBack();
        return found is not null && (options.HeaderLine ?? found.HeaderLine) == found.HeaderLine ? found : new() { JoinsLines = true };
    }

    /// <summary>Gives the next line that is the header or a row, spelt as in CSV.</summary>
    public virtual bool TryRead(LineReader lines, out TextLine line) => lines.TryRead(out line);

    /// <summary>Corrects what the first rows suggest of the columns, and returns the options that choose among them.</summary>
    public virtual ReadOptions Describe(ColumnCandidate[] columns, ReadOptions options, List<string> remarks) => options;

    /// <summary>Refuses a table that ends, after the given rows, earlier than the file says.</summary>
    public virtual void CheckEnd(long rows)
    {
    }
}
