namespace Linden;

/// <summary>Some queries, in float64 for measuring, dense or sparse as the searched rows are.</summary>
internal sealed unsafe class QueryBlock
{
    /// <param name="rows">The queries, which this takes over.</param>
    /// <param name="space">Where they will be looked for.</param>
    public QueryBlock(RowBlock rows, SearchSpace space)
    {
        Rows = rows.IsSparse == space.Rows.IsSparse ? rows : rows.IsSparse ? rows.ToDense() : rows.ToSparse();
        Squares = new double[Count];
        for (int query = 0; query < Count && space.Metric != Metric.L2; query++)
        {
            fixed (double* values = Rows.Values(query))
            {
                Squares[query] = Rows.IsSparse
                    ? Rows.SparseProduct(query, Rows, query)
                    : WideSums.Products(values, values, (int)Rows.Width).Square;
            }
        }

        Cursor = RowCursor.Over(Rows.AsSource(), space.Metric);
        Cursor.Read(0, Count);
        Metric = space.Metric;
    }

    public RowBlock Rows { get; }

    public int Count => Rows.Count;

    /// <summary>Each query's squared length, unless the metric is L2.</summary>
    public double[] Squares { get; }

    /// <summary>Over all the queries, for one thread.</summary>
    public RowCursor Cursor { get; }

    private Metric Metric { get; }

    /// <summary>The most queries in a block, for some memory.</summary>
    public static int Fitting(SearchSpace space, long numbers, int most) => (int)Math.Clamp(numbers / Math.Max(1, space.Width), 1, most);

    /// <summary>Whether every row is as near as any other, as under the cosine or the inner product with zeros.</summary>
    public bool TiesAll(int query) => Metric != Metric.L2 && Squares[query] == 0 && RowBlock.Length(Rows.Values(query)) == 0;
}
