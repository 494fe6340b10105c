namespace Linden;

/// <content>The recall under metrics that need a search.</content>
public sealed partial class Verification
{
    /// <summary>The recall of an exact search among the rows' images.</summary>
    internal static (double Recall, int Queries) SearchRecall(RowSource original, RowSource images, Metric metric, VerifyOptions options) =>
        MeasuredRecall.Of(original, null, metric, options, (rows, top) =>
            MeasuredRecall.Exact(images, new RowBlock(images).Add(images, rows), top, metric, options));
}
