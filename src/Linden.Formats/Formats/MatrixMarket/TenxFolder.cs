namespace Linden.Formats;

/// <summary>
/// 10x Genomics' folder: matrix.mtx with a cell in each column, barcodes.tsv, and features.tsv or genes.tsv. Each may be
/// gzipped, and GEO puts a sample's name before all three.
/// </summary>
internal static class TenxFolder
{
    private const string Matrix = "matrix.mtx";

    public static bool Holds(string folder) => Matrices(folder).Length > 0;

    /// <summary>Null for another kind of folder, and where the options ask for plain Matrix Market files, transposed.</summary>
    public static FileFormat? FormatOf(string folder, ReadOptions options)
    {
        bool asked = options.Format is null
            || (options.Format.Equals(MatrixMarketFile.Format, StringComparison.OrdinalIgnoreCase) && !options.Transpose);
        if (!asked || Matrices(folder) is not [_, ..] matrices)
        {
            return null;
        }

        VectorReader OpenMatrix(Source whole, ReadOptions reading) =>
            ArrayChoice.Open(whole, MatrixMarketFile.Format, "matrix file", [.. matrices.Select(Describe)], reading, (_, _) => false);
        return MatrixMarketFile.Descriptor with { Open = OpenMatrix, HasColumns = true };
    }

    public static bool HasLabels(string matrix) =>
        Beside(matrix, "barcodes") is not null || Beside(matrix, "features", "genes") is not null;

    private static string[] Matrices(string folder) =>
    [
        .. Directory.GetFiles(folder, $"*{Matrix}*")
            .Where(path => FileNames.IsVisible(Path.GetFileName(path)) && HasLabels(path))
            .Where(path => !(FileNames.IsGzipName(path) && File.Exists(path[..^".gz".Length]))).Order(StringComparer.Ordinal),
    ];

    private static string? Beside(string matrix, params string[] names) =>
        matrix.LastIndexOf(Matrix, StringComparison.Ordinal) is >= 0 and int start
            && MatrixMarketFile.Descriptor.MatchesName(matrix)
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
        return TenxMatrix.Label(matrix, Lists(Beside(path, "barcodes"), ["barcodes"]).FirstOrDefault(),
            Lists(Beside(path, "features", "genes"), TenxMatrix.FeatureColumns));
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
