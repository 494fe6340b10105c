namespace Linden.Formats;

/// <summary>The codec that a job's options ask for, and the terms of its promise.</summary>
internal sealed class CodecChoice
{
    private readonly CompressFileOptions options;
    private readonly CodecOptions making;
    private readonly Codec? used;

    /// <summary>Refuses options that contradict each other, or the file in use.</summary>
    public CodecChoice(CompressFileOptions options, Job job)
    {
        string[] ways = Given.Names(options.Bytes is not null, "--bytes").And(options.Bits is not null, "--bits")
            .And(options.Epsilon is not null, "--eps").And(options.Using is not null, "--using");
        if (ways.Length != 1)
        {
            throw new ArgumentException((ways.Length > 1 ? $"{ways[0]} cannot go with {ways[1]}. " : "")
                + "Give one of --bytes (such as --bytes 104), --bits (such as --bits 2), --eps (such as --eps 0.1) and --using.");
        }

        CodeEvidence earlier = CodeEvidence.None;
        if (options.Using is { } path)
        {
            Source.RequireFile(path);
            using CodeFile file = CodeFile.Open(path);
            (used, UsedInput, earlier) = (new Codec(file.Book), file.Origin.Input, file.Header.Evidence);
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
                + (used is null ? "--codes learnt." : $"the learnt ones of {options.Using}."));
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
            TargetEpsilon = options.Epsilon ?? double.NaN,
        };
        EarlierEpsilon = earlier.TargetEpsilon;
    }

    public Metric Metric => making.Metric;

    /// <summary>What the promise must cover, with nothing measured yet.</summary>
    public CodeEvidence Terms { get; }

    /// <summary>The ε that the file in use was made for, or NaN.</summary>
    public double EarlierEpsilon { get; }

    /// <summary>How the input of the file in use was read.</summary>
    public RecipeInput? UsedInput { get; }

    /// <summary>Whether the kind of codes is left to <see cref="Codec.Learn(RowSource, int, CodecOptions?)"/>.</summary>
    public bool IsOpen => used is null && making.Codes is null;

    public ReadOptions Reading(Job job) => job.Reading() with
    {
        Prescan = Prescan.SideKinds,
        EarlierInput = UsedInput,
        ExpectedWidth = used?.InputDimension,
        ExpectedBy = options.Using!,
    };

    /// <summary>Refuses what the width alone rules out, before the rows are read.</summary>
    public void RequireServed(VectorReader reader)
    {
        if (used is not null && reader.InputDimension != used.InputDimension)
        {
            throw reader.Source.Invalid($"its vectors have {Wording.Count(reader.InputDimension, "dimension")}, "
                + $"but the codes of {options.Using} are for {used.InputDimension:N0}.");
        }

        if (used is null && options.Epsilon is null)
        {
            CodeSizes.RequireBytes((int)reader.InputDimension, Bytes(reader.InputDimension));
        }

        if (options.Method is { } method)
        {
            CodeSizes.RequireRotation(method, (int)reader.InputDimension);
        }
    }

    public Codec Make(RowSource rows, Job job)
    {
        if (options.Points < rows.Rows)
        {
            job.Notice($"--points {options.Points} is below the input's {rows.Rows:N0} rows, so the promise covers those.");
        }

        if (used is not null)
        {
            return used;
        }

        job.Begin(making.Codes == CodeKind.Random ? "Making the rotation" : "Learning", total: null, "step");
        if (options.Epsilon is not { } epsilon)
        {
            return Codec.Learn(rows, Bytes(rows.Width), making);
        }

        CodePlan plan = CodePlan.ForEpsilon(Math.Max(Terms.Points, rows.Rows), rows.Width, epsilon, Terms.Failure, options.Method);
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
