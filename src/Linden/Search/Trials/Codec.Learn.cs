namespace Linden;

/// <content>Making a codec from data, and keeping one.</content>
public sealed partial class Codec
{
    /// <summary>
    /// Makes the codec that suits some rows, from a sample of them. Unless the options choose, a trial picks learnt or random codes,
    /// by which estimates near rows' distances better. Naming a rotation chooses random codes.
    /// </summary>
    /// <param name="rows">Dense or sparse rows.</param>
    /// <param name="bytes">The size of one row's code.</param>
    /// <param name="options">The metric, the kind of codes and the seed.</param>
    /// <exception cref="ArgumentException">The width or the size is out of range, or a sampled row cannot be coded.</exception>
    public static Codec Learn(RowSource rows, int bytes, CodecOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int width = Check(rows.Width, bytes, options ??= new());
        RequireOneKind(options);
        bool mayLearn = options.Method is null && CodeLearner.Repays(rows.Rows, width, bytes);
        if (options.Codes == CodeKind.Random || (options.Codes is null && !mayLearn))
        {
            return Create(width, bytes, options);
        }

        CodeLearner.Require(rows, bytes);
        Codec learnt = Learnt(rows, bytes, options);
        options.AfterStep?.Invoke();
        return options.Codes is null ? new CodeTrial(rows, options).Better(Create(width, bytes, options), learnt) : learnt;
    }

    /// <summary>
    /// Makes the codec of the fewest bytes whose codes alone find a share of the true neighbours among all these rows. The recall
    /// measured on queries that took no part in the learning exceeds that share by two standard errors.
    /// </summary>
    /// <param name="rows">Dense or sparse rows: all that will be searched, since recall falls as rows are added.</param>
    /// <param name="recall">Above 0 and below 1, such as 0.95.</param>
    /// <param name="options">The metric, the kind of codes and the seed.</param>
    /// <param name="queries">Queries like those to come. By default some of the rows serve.</param>
    /// <param name="top">The neighbours that count.</param>
    /// <exception cref="ArgumentException">The rows are too few, or even 8 bits a coordinate do not reach the recall.</exception>
    public static Codec ForRecall(
        RowSource rows, double recall, CodecOptions? options = null, RowSource? queries = null, int top = SearchOptions.DefaultTop)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require.Fraction(recall, nameof(recall), "The recall");
        Check(rows.Width, CodeSizes.MinBytes, options ??= new());
        RequireOneKind(options);
        rows.Validate("the rows", options.Threads);
        CodeTrial.RequireCodable(rows, Enumerable.Range(0, checked((int)rows.Rows)).Select(row => (long)row), options.Metric);
        return ForRecallOfValid(rows, recall, options, queries?.Validate("the queries", options.Threads), top).Codec;
    }

    /// <summary>Reads the codec of a .linden file, and none of its rows.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or comes from a newer version.</exception>
    public static Codec Load(string path)
    {
        using CodeFile file = CodeFile.Open(path);
        return new Codec(file.Book);
    }

    /// <summary>Writes a .linden file with this codec and no rows, whole or not at all.</summary>
    /// <param name="path">The file.</param>
    public void Save(string path)
    {
        using var empty = new CodeIndex(this);
        empty.Save(path);
    }

    internal static (Codec Codec, RecallEstimate Estimate) ForRecallOfValid(
        RowSource rows, double recall, CodecOptions options, RowSource? queries, int top) =>
        new RecallTrial(rows, queries, options.Metric, top, options.Seed, new(options.Threads, options.CancellationToken))
            .FewestBytes(recall, options);

    private static void RequireOneKind(CodecOptions options)
    {
        if (options is { Codes: CodeKind.Learnt, Method: not null })
        {
            throw new ArgumentException("A method is the rotation of random codes, so it cannot go with learnt ones.");
        }
    }

    private static Codec Learnt(RowSource rows, int bytes, CodecOptions options)
    {
        var learner = new CodeLearner(rows, bytes, options);
        options.AfterStep?.Invoke();
        return new Codec(learner.Book(bytes, null));
    }
}
