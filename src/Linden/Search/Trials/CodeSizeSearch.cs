using static System.FormattableString;

namespace Linden;

/// <summary>
/// Finds the fewest bytes that reach a recall. Screening gives a first size. Measurements against the whole base then correct it,
/// taking the share of missed neighbours to fall exponentially with the bytes. The size returned was itself measured.
/// </summary>
internal sealed class CodeSizeSearch(RecallTrial trial, double recall, CodecOptions options)
{
    private const int FirstBytes = 64, MinLearntBytes = 256, GuidedRounds = 4;
    private const double Tolerance = 0.02;

    private readonly int _width = CodeSizes.RequireWidth(trial.Base.Width);
    private readonly Dictionary<int, double> _screened = [];
    private CodeLearner? _learner;
    private int _learntBytes;
    private bool _learns = options.Codes == CodeKind.Learnt
        || (options is { Codes: null, Method: null } && trial.Base.Rows >= CodeLearner.MinRows);

    private int MaxBytes => CodeSizes.MaxBytes(_width);

    public (Codec Codec, RecallEstimate Estimate) Run()
    {
        int bytes = FirstSize();
        if (options.Codes is null && Make(bytes) is { Codes: CodeKind.Learnt } learnt
            && new CodeTrial(trial.Training, options).Better(Codec.Create(_width, bytes, options), learnt) != learnt)
        {
            (_learns, _learner) = (false, null);
            _screened.Clear();
            bytes = FirstSize();
        }

        double rate = Rate(bytes);
        (Codec Codec, RecallEstimate Estimate)? best = null;
        for (int round = 1, low = CodeSizes.MinBytes - 1; ; round++)
        {
            Codec codec = Make(bytes);
            RecallEstimate estimate = trial.Measure(codec).RequireQueries();
            options.AfterStep?.Invoke();
            if (bytes == MaxBytes && !estimate.Reaches(recall))
            {
                throw Refusal(estimate, mayLearn: _learns && codec.Codes == CodeKind.Random);
            }

            (best, low) = estimate.Reaches(recall) ? ((codec, estimate), low) : (best, bytes);

            // Aiming a little high makes it likely that the next size passes.
            double next = bytes + (Math.Log((1 - estimate.LowerBound) / (1 - recall)) / rate) + (Tolerance / 4 * bytes);
            if (best is not { } passed)
            {
                bytes = (int)Math.Min(MaxBytes, Math.Max(Math.Ceiling(next), bytes + (1L << Math.Min(20, 2 * (round - 1)))));
                continue;
            }

            int high = passed.Codec.Bytes;
            bytes = round < GuidedRounds ? (int)Math.Clamp(Math.Ceiling(next), low + 1, high) : (low + high + 1) / 2;
            if (high - bytes <= Tolerance * high && (estimate.Reaches(recall) || high - low <= 1 + (2 * Tolerance * high)))
            {
                return passed;
            }

            bytes = bytes == high ? (low + high) / 2 : bytes;
        }
    }

    /// <summary>Large sizes are slow to learn and to try, so they come last.</summary>
    private int FirstSize()
    {
        (int low, int high) = (CodeSizes.MinBytes - 1, Math.Min(FirstBytes, MaxBytes));
        while (high < MaxBytes && Missed(high) > 1 - recall)
        {
            (low, high) = (high, Math.Min(2 * high, MaxBytes));
        }

        while (high - low > 1 + (2 * Tolerance * high))
        {
            int middle = (low + high) / 2;
            (low, high) = Missed(middle) > 1 - recall ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>How fast the logarithm of the misses falls with each byte: at least as in even codes, where a bit halves them.</summary>
    private double Rate(int bytes)
    {
        int fewer = Math.Max(CodeSizes.MinBytes, bytes * 2 / 3);
        double even = 8 * Math.Log(2) / _width, seen = Math.Log(Missed(fewer) / Missed(bytes)) / (bytes - fewer);
        return seen > even ? seen : even;
    }

    private double Missed(int bytes)
    {
        if (!_screened.TryGetValue(bytes, out double missed))
        {
            RecallEstimate estimate = trial.Screen(Make(bytes));
            missed = _screened[bytes] = 1 - estimate.Recall + estimate.StandardError;
            options.AfterStep?.Invoke();
        }

        return missed;
    }

    private Codec Make(int bytes)
    {
        if (!_learns || (options.Codes is null && !CodeLearner.Repays(trial.Base.Rows, _width, bytes)))
        {
            return Codec.Create(_width, bytes, options);
        }

        if (_learner is null || bytes > _learntBytes)
        {
            CodeLearner.Require(trial.Training, bytes);
            int roomy = Math.Min(MaxBytes, Math.Max(MinLearntBytes, 2 * bytes));
            _learntBytes = CodeLearner.Serves(_width, roomy) ? roomy : bytes;
            _learner = new CodeLearner(trial.Training, _learntBytes, options);
            options.AfterStep?.Invoke();
        }

        return new Codec(_learner.Book(bytes, null));
    }

    private ArgumentException Refusal(RecallEstimate most, bool mayLearn) => new(
        Invariant($"Codes alone cannot be shown to reach a recall of {recall}: at 8 bits a coordinate, {most.Queries:N0} queries ")
        + Invariant($"found {most.Recall:0.####} ± {2 * most.StandardError:0.####}. Ask for less, ")
        + (most.Recall >= recall ? "give more queries, " : "")
        + (mayLearn ? "try --codes learnt, " : "")
        + "or keep the original vectors and search with --rerank.");
}
