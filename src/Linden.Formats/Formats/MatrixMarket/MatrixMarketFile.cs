namespace Linden.Formats;

/// <summary>Reads Matrix Market files of real numbers. As in SciPy, entries that repeat a place add up.</summary>
internal sealed class MatrixMarketFile(Source source, MatrixMarketHeader header, EntryStore store, bool transposed)
{
    public const string Format = "mtx";

    private const string TenxRemark =
        "10x Genomics' names lie beside it. Give the folder, with no --transpose, to have the cells as vectors and the barcodes as ids.";

    private const string GenesRemark =
        "It is 10x Genomics' matrix, whose rows are genes. Give --transpose to have the cells as vectors.";

    private long listed;

    // Where an array's next number belongs. A skew-symmetric one leaves out its diagonal.
    private (long Row, long Column) next = (header.Mirror < 0 ? 1 : 0, 0);

    public static FileFormat Descriptor => new(Format, [".mtx", ".mm"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
        Options = FormatOptions.IndexBase,
        ForFolder = TenxFolder.FormatOf,
    };

    public static bool Recognises(ReadOnlySpan<byte> head) => MatrixMarketHeader.IsBanner(TextEncodings.Narrow(head));

    public static VectorReader Open(Source source, ReadOptions options) => Open(source, options, byColumn: false);

    /// <summary>With <paramref name="byColumn"/>, the matrix is read transposed.</summary>
    public static VectorReader Open(Source source, ReadOptions options, bool byColumn)
    {
        if (options.IndexBase == 0)
        {
            throw source.Invalid("Matrix Market files count from 1, so --index-base 0 cannot apply.");
        }

        var lines = new LineReader(source);
        var header = MatrixMarketHeader.Read(lines);
        return EntryReader.Open(source, Format, options, store =>
        {
            EntryLayout layout = new MatrixMarketFile(source, header, store, options.Transpose != byColumn).Fill(lines, options.Threads);
            return byColumn ? layout with { Rows = layout.Columns, Columns = layout.Rows }
                : TenxFolder.HasLabels(source.Name) ? layout with { Remarks = [.. layout.Remarks, TenxRemark] }
                : header.IsTenx && !options.Transpose ? layout with { Remarks = [.. layout.Remarks, GenesRemark] }
                : layout;
        });
    }

    private EntryLayout Fill(LineReader lines, int threads)
    {
        new ParallelLines(lines, () => new Parser(header, Take)).Run(threads);
        if (listed < header.Entries)
        {
            throw source.Invalid($"it is cut short. Its header promises {header.Entries:N0} entries, but {listed:N0} follow.");
        }

        string[] remarks = header.Mirror == 0 ? []
            : [$"Entries are mirrored across the diagonal{(header.Mirror < 0 ? ", with the sign changed" : "")}."];
        return new EntryLayout(header.Rows, header.Columns, header.Field, remarks, IsSparse: header.IsCoordinate);
    }

    private void Take(Entry entry, long line)
    {
        if (++listed > header.Entries)
        {
            throw source.Invalid($"line {line}: more follows the {header.Entries:N0} entries that its header promises.");
        }

        (long row, long column) = header.IsCoordinate ? (entry.Row, entry.Column) : NextArrayPlace();
        store.Add(Entry.At(row, column, entry.Value, transposed));
        if (header.Mirror != 0 && row != column)
        {
            store.Add(Entry.At(column, row, header.Mirror * entry.Value, transposed));
        }
    }

    private (long Row, long Column) NextArrayPlace()
    {
        (long row, long column) = next;
        long top = header.Mirror switch { 0 => 0, > 0 => column + 1, _ => column + 2 };
        next = row + 1 < header.Rows ? (row + 1, column) : (top, column + 1);
        return (row, column);
    }

    private sealed class Parser(MatrixMarketHeader header, Action<Entry, long> take) : IChunkParser
    {
        private readonly List<(Entry Entry, long Line)> parsed = [];

        public void Parse(LineChunk chunk)
        {
            parsed.Clear();
            bool pattern = header.IsPattern;
            for (int i = 0; i < chunk.Count; i++)
            {
                TextLine line = chunk[i];
                line.CutComment(MatrixMarketHeader.CommentMark);
                if (line.NextWord() is { IsEmpty: false } first)
                {
                    Entry entry = header.IsCoordinate
                        ? new Entry(
                            Index(line, first, header.Rows, "row"),
                            Index(line, line.NextWord(), header.Columns, "column"),
                            pattern ? 1 : line.Finite(line.NextWord()))
                        : new Entry(0, 0, line.Finite(first));
                    line.RequireEnd();
                    parsed.Add((entry, line.Number));
                }
            }
        }

        public void Commit() => parsed.ForEach(each => take(each.Entry, each.Line));

        private static long Index(in TextLine line, ReadOnlySpan<byte> word, long count, string axis) =>
            TextNumbers.TryParseWhole(word, out long index) && index >= 1 && index <= count
                ? index - 1
                : throw line.Expected($"a {axis} from 1 to {count}", word);
    }
}
