namespace Linden;

/// <content>The recall under metrics that need a search.</content>
public sealed partial class Verification
{
    /// <summary>The recall of an exact search among the rows' images.</summary>
    internal static (double Recall, int Queries) SearchRecall(RowSource original, RowSource images, Metric metric, VerifyOptions options) =>
        MeasuredRecall.Of(original, null, metric, options, (rows, top) =>
            new SearchIndex(images, null, new SearchOptions { Metric = metric, Exact = true, Threads = options.Threads })
                .Search(new RowBlock(images).Add(images, rows).AsSource(), top, only: null, options.Threads, options.CancellationToken));
}
