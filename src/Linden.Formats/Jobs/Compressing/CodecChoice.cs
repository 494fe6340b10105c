namespace Linden.Formats;

/// <summary>The codec that a job's options ask for, and the terms of its promise.</summary>
internal sealed class CodecChoice
{
    private readonly CompressFileOptions options;
    private readonly CodecOptions making;
    private readonly Codec? used;

    /// <summary>Refuses options that contradict each other, or the file in use.</summary>
    public CodecChoice(CompressFileOptions options, Job job, (string Path, CodeAppender File)? growing = null)
    {
        string[] ways = Given.Names(options.Bytes is not null, "--bytes").And(options.Bits is not null, "--bits")
            .And(options.Recall is not null, "--recall").And(options.Epsilon is not null, "--eps")
            .And(options.Using is not null, "--using");
        if (ways.Length != 1 && growing is null)
        {
            throw new ArgumentException((ways.Length > 1 ? $"{ways[0]} cannot go with {ways[1]}. " : "")
                + "Give one of --bytes (such as --bytes 104), --bits (such as --bits 2), --recall (such as --recall 0.95), "
                + "--eps (such as --eps 0.1) and --using.");
        }

        if (options.Recall is null ? options.Queries is not null || options.Top is not null : growing is not null)
        {
            throw new ArgumentException(options.Recall is null
                ? $"{(options.Top is null ? "--queries" : "--top")} is only for --recall."
                : "--recall cannot go with --append, which keeps the file's size of code.");
        }

        CodeEvidence earlier = CodeEvidence.None;
        UsedPath = growing?.Path ?? options.Using;
        if (options.Using is not null)
        {
            Source.RequireFile(options.Using);
            using CodeFile file = CodeFile.Open(options.Using);
            (used, UsedInput, earlier) = (new Codec(file.Book), file.Origin.Input, file.Header.Evidence);
            if (growing is { } other && file.Header.BookHash != other.File.Header.BookHash)
            {
                throw new ArgumentException($"--using {options.Using} contradicts {UsedPath}, whose own code book --append uses.");
            }
        }

        if (growing?.File is { } own)
        {
            (used, UsedInput, earlier) = (own.Codec, own.Origin.Input, own.Header.Evidence);
        }

        if (used is not null && UsedPath is { } path)
        {
            RequireSame("--bytes", options.Bytes, used.Bytes, path);
            if (options.Bits is { } bits && Codec.BytesFor(used.InputDimension, bits) != used.Bytes)
            {
                throw new ArgumentException($"--bits {bits} contradicts {path}, which has --bytes {used.Bytes}.");
            }

            RequireSame("--metric", options.Metric, used.Metric, path);
            RequireSame("--codes", options.Codes, used.Codes, path);
            RequireSame("--method", options.Method, used.Method, path);
            RequireSame("--seed", options.Seed, used.Seed, path);
        }

        string[] forRandom = Given.Names(options.Epsilon is not null, "--eps").And(options.Method is not null, "--method")
            .And(options.Points is not null, "--points").And(options.Failure is not null, "--failure");
        if (forRandom.Length > 0 && (used?.Codes ?? options.Codes) == CodeKind.Learnt)
        {
            throw new ArgumentException($"{forRandom[0]} is only for random codes, so it cannot go with "
                + (used is null ? "--codes learnt." : $"the learnt ones of {UsedPath}."));
        }

        this.options = options;
        making = new CodecOptions
        {
            Metric = used?.Metric ?? options.Metric ?? Metric.L2,
            Codes = forRandom.Length > 0 ? CodeKind.Random : options.Codes,
            Method = options.Method,
            Seed = options.Seed ?? 0,
            Threads = job.Threads,
            CancellationToken = job.CancellationToken,
            AfterStep = Garbage.Release,
        };
        Terms = CodeEvidence.None with
        {
            Points = options.Points ?? earlier.Points,
            Failure = options.Failure ?? earlier.Failure,
            TargetEpsilon = options.Epsilon ?? (growing is null ? double.NaN : earlier.TargetEpsilon),
        };
        EarlierEpsilon = growing is null ? earlier.TargetEpsilon : double.NaN;
    }

    public Metric Metric => making.Metric;

    /// <summary>What the promise must cover, with nothing measured yet.</summary>
    public CodeEvidence Terms { get; }

    /// <summary>The ε that the file in use was made for, or NaN.</summary>
    public double EarlierEpsilon { get; }

    /// <summary>The file whose code book is used, if any.</summary>
    public string? UsedPath { get; }

    /// <summary>Whether the codec is settled before any row is read.</summary>
    public bool NeedsNoRows => used is not null || (making.Codes == CodeKind.Random && options is { Epsilon: null, Recall: null });

    /// <summary>What the trial measured of the size that it chose for a recall.</summary>
    public RecallEstimate? Trial { get; private set; }

    /// <summary>How the input of the file in use was read.</summary>
    public RecipeInput? UsedInput { get; }

    /// <summary>Whether the kind of codes is left to <see cref="Codec.Learn(RowSource, int, CodecOptions?)"/>.</summary>
    public bool IsOpen => used is null && making.Codes is null;

    public ReadOptions Reading(Job job) => job.Reading() with
    {
        Prescan = Prescan.SideKinds,
        EarlierInput = UsedInput,
        ExpectedWidth = used?.InputDimension,
        ExpectedBy = UsedPath!,
    };

    /// <summary>Refuses what the width alone rules out, before the rows are read.</summary>
    public void RequireServed(VectorReader reader)
    {
        if (used is not null && reader.InputDimension != used.InputDimension)
        {
            throw reader.Source.Invalid($"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but the codes of {UsedPath} are for {used.InputDimension:N0}.");
        }

        if (used is null && options is { Epsilon: null, Recall: null })
        {
            CodeSizes.RequireBytes((int)reader.InputDimension, Bytes(reader.InputDimension));
        }

        if (options.Method is { } method)
        {
            CodeSizes.RequireRotation(method, (int)reader.InputDimension);
        }
    }

    public void NoticePoints(long rows, Job job)
    {
        if (options.Points < rows)
        {
            string whose = options.Append ? "file" : "input";
            job.Notice($"--points {options.Points} is below the {whose}'s {rows:N0} rows, so the promise covers those.");
        }
    }

    /// <summary>The rows may be null if it <see cref="NeedsNoRows"/>.</summary>
    public Codec Make(RowSource? rows, VectorReader reader, Job job)
    {
        if (used is not null)
        {
            return used;
        }

        if (options.Recall is { } recall)
        {
            using VectorReader? given =
                options.Queries is null ? null : SearchInputs.OpenQueries(options.Queries, reader, job.Reading(), [], job);
            using FileRows? queries = given is null ? null : FileRows.Of(given, job);
            Stage stage = job.Begin("Trying sizes", total: null, "step");
            void AfterStep()
            {
                Garbage.Release();
                stage.Advance(1);
            }

            (Codec codec, Trial) = Codec.ForRecallOfValid(
                rows!, recall, making with { AfterStep = AfterStep }, queries, options.Top ?? SearchOptions.DefaultTop);
            return codec;
        }

        job.Begin(making.Codes == CodeKind.Random ? "Making the rotation" : "Learning", total: null, "step");
        if (rows is null)
        {
            return Codec.Create(reader.InputDimension, Bytes(reader.InputDimension), making);
        }

        if (options.Epsilon is not { } epsilon)
        {
            return Codec.Learn(rows, Bytes(rows.Width), making);
        }

        long points = Math.Max(Terms.Points, rows.Rows + reader.SkippedVectors.Count);
        CodePlan plan = CodePlan.ForEpsilon(points, rows.Width, epsilon, Terms.Failure, options.Method);
        return Codec.Create(rows.Width, plan.Bytes, making with { Method = plan.Method });
    }

    /// <summary>The codec to try next, after rows were coded worse than the plan allowed for.</summary>
    public Codec Finer(Codec codec, double? kept)
    {
        int width = codec.InputDimension, most = CodeSizes.MaxBytes(width);
        if (codec.Bytes == most)
        {
            throw new ArgumentException($"These rows do not keep ε = {options.Epsilon} even at 8 bits a coordinate. "
                + "Give a larger --eps, or another --seed.");
        }

        // One more bit for each coordinate halves the error.
        int more = (int)Math.Ceiling(Math.Log2((kept ?? 1) / Terms.TargetEpsilon) * width / 8);
        return Codec.Create(width, Math.Min(most, codec.Bytes + Math.Max(1, more)), making with { Method = codec.Method });
    }

    private static void RequireSame(string option, object? given, object? stored, string path)
    {
        static string Spelt(object value) => value is Enum member ? Wording.Name(member) : $"{value}";
        if (given is not null && stored is not null && !given.Equals(stored))
        {
            throw new ArgumentException($"{option} {Spelt(given)} contradicts {path}, which has {option} {Spelt(stored)}.");
        }
    }

    private int Bytes(long width) => options.Bytes ?? Codec.BytesFor(width, options.Bits!.Value);
}
