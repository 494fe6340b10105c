namespace Linden.Formats;

/// <summary>The base and the queries of a search, by position and with their ids.</summary>
internal sealed class SearchInputs : IDisposable
{
    public SearchInputs(VectorReader baseReader, VectorReader queryReader, bool withIds, Job job)
    {
        (BaseReader, QueryReader, BaseIds, QueryIds) = (baseReader, queryReader, new(baseReader), new(queryReader));
        Queries = FileRows.Of(queryReader, job, withIds ? QueryIds : null);
        Base = FileRows.Of(baseReader, job, withIds ? BaseIds : null, scattered: true);
    }

    public VectorReader BaseReader { get; }

    public VectorReader QueryReader { get; }

    public FileRows Base { get; }

    public FileRows Queries { get; }

    public RowIds BaseIds { get; }

    public RowIds QueryIds { get; }

    /// <summary>Opens the queries so that their dimensions are the base's: by name in a table, and by index in svmlight.</summary>
    public static VectorReader OpenQueries(string path, VectorReader among, ReadOptions reading, IReadOnlyList<string> columns, Job job)
    {
        VectorReader reader = job.Open(
            path,
            reading with
            {
                Columns = columns is [_, ..] ? columns : reading.Columns,
                ColumnsAreOptional = columns is not [_, ..],
                ExpectedColumns = among.Layout.NamedColumns,
                ExpectedWidth = among.InputDimension,
                ExpectedIndexBase = among.IndexBase,
                ExpectedBy = among.Name,
            });
        if (reader.InputDimension != among.InputDimension)
        {
            reader.Dispose();
            string recipe = Destination.RecipeBeside(among.Name);
            throw reader.Source.Invalid(
                $"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but those of {among.Name} have {among.InputDimension:N0}."
                + (File.Exists(recipe)
                    ? $" If those were projected, project the queries too, with --using {Wording.ShellWord(recipe)}."
                    : ""));
        }

        return reader;
    }

    public void Dispose()
    {
        Base.Dispose();
        Queries.Dispose();
        BaseIds.Dispose();
        QueryIds.Dispose();
    }
}
