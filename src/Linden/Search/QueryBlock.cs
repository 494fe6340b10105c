namespace Linden;

/// <summary>Some queries, in float64 for measuring, dense or sparse as the searched rows are.</summary>
internal sealed unsafe class QueryBlock
{
    /// <param name="rows">The queries, which this takes over.</param>
    /// <param name="space">Where they will be looked for.</param>
    public QueryBlock(RowBlock rows, SearchSpace space)
        : this(rows, space.Rows.IsSparse, space.Metric)
    {
    }

    public QueryBlock(RowBlock rows, bool asSparse, Metric metric)
    {
        Rows = rows.IsSparse == asSparse ? rows : rows.IsSparse ? rows.ToDense() : rows.ToSparse();
        Squares = new double[Count];
        for (int query = 0; query < Count && metric != Metric.L2; query++)
        {
            fixed (double* values = Rows.Values(query))
            {
                Squares[query] = Rows.IsSparse
                    ? Rows.SparseProduct(query, Rows, query)
                    : WideSums.Products(values, values, (int)Rows.Width).Square;
            }
        }

        Cursor = RowCursor.Over(Rows.AsSource(), metric);
        Cursor.Read(0, Count);
        Metric = metric;
    }

    public RowBlock Rows { get; }

    public int Count => Rows.Count;

    /// <summary>Each query's squared length, unless the metric is L2.</summary>
    public double[] Squares { get; }

    /// <summary>Over all the queries, for one thread.</summary>
    public RowCursor Cursor { get; }

    private Metric Metric { get; }

    /// <summary>How many queries fit a block of so many numbers.</summary>
    public static int Capacity(SearchSpace space, long numbers, int max) => (int)Math.Clamp(numbers / Math.Max(1, space.Width), 1, max);

    /// <summary>Whether the query is all zeros under the cosine or the inner product, so that every row is equally near.</summary>
    public bool TiesWithEveryRow(int query) =>
        Metric != Metric.L2 && Squares[query] == 0 && RowBlock.Length(Rows.Values(query)) == 0;
}
