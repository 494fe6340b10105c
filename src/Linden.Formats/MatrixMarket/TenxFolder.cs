namespace Linden.Formats;

/// <summary>
/// 10x Genomics' folder: matrix.mtx with a cell in each column, barcodes.tsv, and features.tsv or genes.tsv. Each may be
/// gzipped, and GEO puts a sample's name before all three.
/// </summary>
internal static class TenxFolder
{
    private const string Matrix = "matrix.mtx";

    private static readonly string[] FeatureColumns = ["id", "name", "feature_type"];

    public static bool Holds(string folder) => Matrices(folder).Length > 0;

    /// <summary>Null for another kind of folder, and where the options ask for plain Matrix Market files, transposed.</summary>
    public static VectorReader? Open(string folder, ReadOptions options)
    {
        bool asked = options.Format is null
            || (options.Format.Equals(MatrixMarketFile.Format, StringComparison.OrdinalIgnoreCase) && !options.Transpose);
        if (!asked || Matrices(folder) is not [_, ..] matrices)
        {
            return null;
        }

        VectorReader OpenMatrix(Source whole, ReadOptions reading) =>
            ArrayChoice.Open(whole, MatrixMarketFile.Format, "matrix file", [.. matrices.Select(Describe)], reading, (_, _) => false);
        return Opener.Open(Source.OfFolder(folder), options, MatrixMarketFile.Listing with { Open = OpenMatrix, HasColumns = true });
    }

    /// <summary>Names the axes of a matrix of cells by features, from the folder or from HDF5. The features' ids come first.</summary>
    public static StoredArray Label(StoredArray matrix, StoredArray? barcodes, StoredArray[] features)
    {
        string[] kinds = [.. features.Where(each => each.ShortName == FeatureColumns[2] && each.IsList)
            .SelectMany(each => each.Cells()).Select(cell => cell.Text).Distinct().Select(TextEncodings.Quote)];
        return matrix with
        {
            Rows = new(barcodes, []),
            Columns = new(features.FirstOrDefault(), [.. features.Skip(1)]),
            Remarks =
            [
                "It is 10x Genomics' matrix, taken as a table with a row for each cell and a column for each feature.",
                .. kinds.Length < 2 ? [] : (string[])[$"Its features are of several types: {ColumnNames.List(kinds)}."],
            ],
        };
    }

    public static bool HasLabels(string matrix) =>
        Beside(matrix, "barcodes") is not null || Beside(matrix, "features", "genes") is not null;

    private static string[] Matrices(string folder) =>
    [
        .. Directory.GetFiles(folder, $"*{Matrix}*")
            .Where(path => ShardFiles.IsVisible(Path.GetFileName(path)) && HasLabels(path))
            .Where(path => !(FileFormats.IsGzipName(path) && File.Exists(path[..^".gz".Length]))).Order(StringComparer.Ordinal),
    ];

    private static string? Beside(string matrix, params string[] names) =>
        matrix.LastIndexOf(Matrix, StringComparison.Ordinal) is >= 0 and int start
            && FileFormats.OfName(matrix)?.Name == MatrixMarketFile.Format
            ? names.SelectMany(name => (string[])[".tsv", ".tsv" + matrix[(start + Matrix.Length)..], ".tsv.gz"],
                (name, ending) => matrix[..start] + name + ending).FirstOrDefault(File.Exists)
            : null;

    private static StoredArray Describe(string path)
    {
        using Source source = Source.Open(path);
        var header = MatrixMarketHeader.Read(new LineReader(source));
        var matrix = new StoredArray(Path.GetFileName(path), [header.Columns, header.Rows], null, () => Source.Open(path))
        {
            OpenSparse = options =>
            {
                // The file is read to its end here, and not needed after.
                using Source entries = Source.Open(path);
                return MatrixMarketFile.Open(entries, options, byColumn: true);
            },
        };
        return Label(matrix, Lists(Beside(path, "barcodes"), ["barcodes"]).FirstOrDefault(),
            Lists(Beside(path, "features", "genes"), FeatureColumns));
    }

    private static StoredArray[] Lists(string? path, string[] names)
    {
        if (path is null)
        {
            return [];
        }

        using Source source = Source.Open(path);
        List<string[]> rows = [];
        for (var lines = new LineReader(source); lines.TryRead(out TextLine line);)
        {
            if (!line.Text.IsEmpty)
            {
                rows.Add(TextEncodings.Decode(line.Text).Split('\t'));
            }
        }

        return [.. names.Take(rows.FirstOrDefault()?.Length ?? 1).Select((name, column) =>
            new StoredArray($"{Path.GetFileName(path)}/{name}", [rows.Count], null, () => Source.Open(path))
            {
                Texts = () => rows.Select(row => row.ElementAtOrDefault(column) ?? ""),
            })];
    }
}
