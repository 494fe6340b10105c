namespace Linden.Formats;

/// <summary>10x Genomics' matrix of cells by features, which comes as a folder or in HDF5.</summary>
internal static class TenxMatrix
{
    public static readonly string[] FeatureColumns = ["id", "name", "feature_type"];

    /// <summary>Names the matrix's axes. The features' ids come first.</summary>
    public static StoredArray Label(StoredArray matrix, StoredArray? barcodes, StoredArray[] features)
    {
        string[] kinds = [.. features.Where(each => each.ShortName == FeatureColumns[2] && each.IsList)
            .SelectMany(each => each.Cells()).Select(cell => cell.Text).Distinct().Select(Excerpt.Quote)];
        return matrix with
        {
            Rows = new(barcodes, []),
            Columns = new(features.FirstOrDefault(), [.. features.Skip(1)]),
            Remarks =
            [
                "It is 10x Genomics' matrix, taken as a table with a row for each cell and a column for each feature.",
                .. kinds.Length < 2 ? [] : (string[])[$"Its features are of several types: {Excerpt.List(kinds)}."],
            ],
        };
    }
}
