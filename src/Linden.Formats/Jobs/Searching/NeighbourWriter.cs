using System.Numerics;

namespace Linden.Formats;

/// <summary>Writes neighbours as an array or as a table, and perhaps their distances beside. Both files appear, or neither.</summary>
internal sealed class NeighbourWriter(VectorWriter main, bool asTable, VectorWriter? distances, NamedRows among, NamedRows queries)
    : IDisposable
{
    private const int TableColumns = 3;

    private readonly RowNumbers baseNumbers = new(among.Reader), queryNumbers = new(queries.Reader);

    /// <summary>The columns before the distance.</summary>
    public static TableLayout TableOf(NamedRows among, NamedRows queries) =>
        new([new("query", IdKind(queries.Reader)), new("rank", CellKind.Integer), new("id", IdKind(among.Reader))])
        {
            VectorPosition = TableColumns,
        };

    public static CellKind IdKind(VectorReader reader) =>
        reader.Layout.IdColumn is { } id ? reader.Layout.Side[id].Kind : CellKind.Integer;

    public void Write(long firstQuery, Neighbours found)
    {
        if (asTable)
        {
            WriteTable(firstQuery, found);
        }
        else
        {
            WriteArray<double>(main, firstQuery, found, (query, rank) => baseNumbers.InFile(found.Indices(query)[rank]));
        }

        if (distances?.Precision == Precision.Float32)
        {
            WriteArray<float>(distances, firstQuery, found, (query, rank) => found.Distances(query)[rank]);
        }
        else if (distances is not null)
        {
            WriteArray<double>(distances, firstQuery, found, (query, rank) => found.Distances(query)[rank]);
        }
    }

    public void Commit(Job job)
    {
        main.CommitWith(distances?.Seal());
        job.Notice(main.Notices);
    }

    public void Dispose()
    {
        main.Dispose();
        distances?.Dispose();
    }

    private void WriteArray<T>(VectorWriter writer, long firstQuery, Neighbours found, Func<int, int, double> value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var batch = new Batch<T>();
        batch.Reset(firstQuery, found.Count, found.Top);
        Span<T> values = batch.Values;
        for (int query = 0, i = 0; query < found.Count; query++)
        {
            for (int rank = 0; rank < found.Top; rank++)
            {
                values[i++] = T.CreateTruncating(value(query, rank));
            }
        }

        writer.Write(RequireFinite(batch));
    }

    private void WriteTable(long firstQuery, Neighbours found)
    {
        var batch = new Batch<double>();
        for (int query = 0; query < found.Count; query++)
        {
            var side = new PlainSideRows(found.Top, TableColumns);
            Cell name = queries.IdOf(firstQuery + query) ?? Number(queryNumbers.InFile(firstQuery + query));
            for (int rank = 0; rank < found.Top; rank++)
            {
                long row = found.Indices(query)[rank];
                side.Set(rank, 0, name);
                side.Set(rank, 1, Number(rank + 1));
                side.Set(rank, 2, among.IdOf(row) ?? Number(baseNumbers.InFile(row)));
            }

            batch.Reset((firstQuery + query) * found.Top, found.Top, 1);
            batch.Side = side;
            found.Distances(query).CopyTo(batch.Values);
            main.Write(RequireFinite(batch));
        }
    }

    private static Cell Number(long number) => new(CellKind.Integer, $"{number}");

    private Batch<T> RequireFinite<T>(Batch<T> batch)
        where T : unmanaged, IFloatingPointIeee754<T> => batch.FindNonFinite(0, batch.Rows) is null
            ? batch
            : throw among.Reader.Source.Invalid("its distances are too large for the output's numbers. Scale the vectors down.");
}
