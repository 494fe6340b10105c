namespace Linden.Formats;

/// <summary>
/// Reads svmlight (LIBSVM) files. Most state neither their index base nor their width, so unless the options or a recipe
/// do, both follow from the indices that occur, as in scikit-learn.
/// </summary>
internal sealed class SvmLightFile(Source source, ReadOptions options)
{
    public const string Format = "svmlight", WeightedFormat = "svmlight-weighted";

    private readonly int? givenBase = options.IndexBase ?? options.ExpectedIndexBase;

    // Transposed, the width is the number of lines, and says nothing about the indices.
    private long? givenWidth = options.Transpose ? null : options.ExpectedWidth;

    private readonly List<long> skipped = [];
    private readonly List<string> causes = [];
    private (long Index, TextPlace Place) largest = (-1, default);
    private TextPlace? zero;
    private long rows;
    private (long Rows, long Width)? counts;

    private int IndexBase => givenBase ?? (zero is null && !(largest.Index < counts?.Width) ? 1 : 0);

    private string BaseOrigin => options.IndexBase is not null ? "as --index-base says"
        : givenBase is not null ? $"as in {options.ExpectedBy}"
        : zero is null && IndexBase == 0 ? "as is usual under a line of counts"
        : zero is null ? "since 0 does not occur" : "since 0 occurs";

    private string WidthOrigin => givenWidth is null ? "the largest that occurs"
        : counts is not null ? "by the line of counts"
        : options.InputDimension is null ? $"by the width of {options.ExpectedBy}" : "by --input-dim";

    public static FileFormat Descriptor => new(Format, [".svm", ".svmlight", ".libsvm"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
    };

    public static FileFormat WeightedDescriptor => Descriptor with { Name = WeightedFormat, Endings = [], Recognises = _ => false };

    /// <summary>Whether the first word that is not a count, a label, a query or a comment is a pair of index and value.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        head = TextEncodings.Narrow(head);
        bool mayCount = true;
        foreach (Range range in head.SplitAny("\r\n"u8))
        {
            var line = new TextLine(null!, 0, head[range]);
            line.CutComment(SvmLightParser.CommentMark);
            if (mayCount && Counts(line) is not null)
            {
                mayCount = false;
                continue;
            }

            ReadOnlySpan<byte> word = line.NextWord();
            word = SvmLightParser.IsLabel(word) || (SvmLightParser.IsWeighted(line, word) && !IsPair(word)) ? line.NextWord() : word;
            word = SvmLightParser.IsQuery(word) ? line.NextWord() : word;
            if (!word.IsEmpty)
            {
                // A word such as 12:30 may also start a line of word vectors.
                return IsPair(word) && !(line.NextWord() is var next && next.Contains((byte)'.') && SvmLightParser.IsLabel(next));
            }
        }

        return false;
    }

    public static VectorReader Open(Source source, ReadOptions options) =>
        EntryReader.Open(source, Format, options, new SvmLightFile(source, options).Fill);

    private static bool IsPair(ReadOnlySpan<byte> word) => word.IndexOf((byte)':') is > 0 and int colon
        && TextNumbers.TryParseWhole(word[..colon], out _) && TextNumbers.TryParse(word[(colon + 1)..], out _);

    /// <summary>The rows and the width, if a line has just these and perhaps the number of labels.</summary>
    private static (long Rows, long Width)? Counts(TextLine line) =>
        TextNumbers.TryParseWhole(line.NextWord(), out long rows) && TextNumbers.TryParseWhole(line.NextWord(), out long width)
        && line.NextWord() is var labels && (labels.IsEmpty || TextNumbers.TryParseWhole(labels, out _)) && line.NextWord().IsEmpty
        && width > 0 ? (rows, width) : null;

    private void ReadCounts(LineReader lines)
    {
        lines.Hold();
        int read = 0;
        while (lines.TryRead(out TextLine line))
        {
            read++;
            line.CutComment(SvmLightParser.CommentMark);
            counts = Counts(line);
            if (!line.NextWord().IsEmpty)
            {
                break;
            }
        }

        lines.GoBack();
        for (; counts is not null && read > 0; read--)
        {
            lines.TryRead(out _);
        }

        givenWidth = counts?.Width ?? givenWidth;
    }

    private EntryLayout Fill(EntryStore store)
    {
        var lines = new LineReader(source);
        ReadCounts(lines);
        bool hasWeights = WeightedFormat.Equals(options.Format, StringComparison.OrdinalIgnoreCase)
            || (LabelWeights.Find(lines) ?? (options.Format is not null ? false : throw source.Invalid(
                $"the first pair of each line may be label:weight or index:value. Give --format {WeightedFormat} for the former, "
                + $"or --format {Format} for the latter.")));
        var labels = new SvmLightLabels(source, options.Transpose ? Prescan.None : options.Prescan);
        new ParallelLines(lines, () => new SvmLightParser(Take, options.SkipBadRows, labels.AreKept, hasWeights))
            .Run(options.Threads);
        if (counts is var (stated, _) && stated != rows + skipped.Count)
        {
            throw source.Invalid($"its line of counts says {stated:N0} rows, but there are {rows + skipped.Count:N0}.");
        }

        if (rows == 0)
        {
            throw source.Empty(causes is [string cause, ..] ? $"every row is bad. The first: {cause}" : "it has no rows.");
        }

        CheckIndices();
        long width = givenWidth ?? (largest.Index >= 0
            ? largest.Index + 1 - IndexBase
            : throw source.Invalid("it has no index:value pair, so its width is unknown. Give --input-dim."));
        string indices = $"Indices count from {IndexBase}, {BaseOrigin}, up to {width - 1 + IndexBase:N0}, {WidthOrigin}.";
        string[] remarks = hasWeights ? [indices, "Each line starts with label:weight."]
            : options.Format is not null || labels.Layout.Side is [{ Name: "label" }, ..] ? [indices]
            : [indices, $"The first line has no label. If it starts with label:weight, give --format {WeightedFormat}."];
        return new EntryLayout(rows, width, "real", remarks, IndexBase)
        {
            Labels = options.Transpose ? null : labels,
            SkippedRows = skipped,
            SkipCauses = causes,
        };

        void Take(SvmLightParser chunk)
        {
            labels.Add(rows, chunk.Labels);
            long before = rows + skipped.Count;
            skipped.AddRange(chunk.Skipped.Select(each => before + each.Row));
            causes.AddRange(chunk.Skipped.Select(each => each.Cause).Take(SkippingReader.MaxCauses - causes.Count));
            TakeEntries(chunk, store);
        }
    }

    private void TakeEntries(SvmLightParser chunk, EntryStore store)
    {
        foreach (Entry entry in chunk.Entries)
        {
            store.Add(Entry.At(rows + entry.Row, entry.Column, entry.Value, options.Transpose));
        }

        rows += chunk.Rows;
        zero ??= chunk.Zero;
        largest = chunk.Largest.Index > largest.Index ? chunk.Largest : largest;
        if (givenBase is not null)
        {
            CheckIndices();
        }
    }

    private void CheckIndices()
    {
        (long index, TextPlace place) = zero is { } first && IndexBase == 1 ? (0, first) : largest;
        if (index >= 0 && (index < IndexBase || index - IndexBase >= givenWidth))
        {
            string end = givenWidth is { } width ? $", up to {width - 1 + IndexBase}, {WidthOrigin}" : "";
            string when = options.Recipe is null ? "" : " when the map is made";
            throw source.Invalid($"{place}: index {index} is out of range. Indices count from {IndexBase}, {BaseOrigin}{end}. "
                + (counts is null ? $"--index-base and --input-dim set the range{when}." : "--index-base sets the first."));
        }
    }
}
