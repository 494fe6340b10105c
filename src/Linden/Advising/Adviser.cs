using static System.FormattableString;

namespace Linden;

/// <summary>
/// Finds the answers as fit and compress do, against all the rows. A cheaper trial then measures every choice around those sizes,
/// and any that might do better is measured against all the rows too.
/// </summary>
internal sealed partial class Adviser
{
    private const int CurveQueries = 500, MinCurveRows = 4096, SparseRowCost = 1024, Steps = 9;
    private const long CurveNumbers = 1 << 26;

    private readonly RowSource _rows;
    private readonly AdviceOptions _options;
    private readonly SearchRun _run;
    private readonly RowSizes _sizes;
    private readonly AdviceCommands _commands;
    private readonly ChoiceTrial _whole, _cheap;
    private readonly bool _hasQueries;
    private readonly List<AdvicePoint> _points = [];
    private readonly List<string> _leftOut = [];
    private int _step;

    public Adviser(RowSource rows, RowSource? queries, AdviceOptions options)
    {
        (_rows, _options, _hasQueries) = (rows, options, queries is not null);
        (_run, _commands) = (new(Workers.Resolve(options.Threads), options.CancellationToken), new(options, rows.IsFloat32));
        Begin("true neighbours");
        var trial = new RecallTrial(rows, queries, options.Metric, options.Top, options.Seed, _run);
        _sizes = new RowSizes(rows, options.CancellationToken);
        _whole = new(trial, _sizes, _run);

        double rowCost = rows.IsSparse ? Math.Max(SparseRowCost, _sizes.Numbers) : rows.Width;
        long most = options.MaxCurveRows ?? Math.Max(Math.Max(MinCurveRows, 100L * options.Top), (long)(CurveNumbers / rowCost));
        _cheap = rows.Rows <= most && trial.Queries.Count <= CurveQueries
            ? _whole
            : new(new RecallTrial(rows, queries, options.Metric, options.Top, options.Seed, _run, CurveQueries, most), _sizes, _run);
    }

    public Advice Run()
    {
        AdviceAnswer? narrowest = FewestDimensions();
        AdviceAnswer? smallest = Smaller(FewestCodeBytes(), narrowest);
        foreach (AdviceChoice choice in (AdviceChoice[])[AdviceChoice.Float16, AdviceChoice.Int8, AdviceChoice.SignBits])
        {
            Begin(AdviceCurve.NameOf(choice));
            if (choice == AdviceChoice.SignBits && _rows.IsSparse)
            {
                _leftOut.Add("Sign bits and the first dimensions are left out, since they do not suit sparse rows.");
                continue;
            }

            AdvicePoint point = Keep(_cheap.Rounded(choice));
            if (MayReach(point) && Smaller(smallest, Answer(point)) != smallest)
            {
                point = _cheap == _whole ? point : Keep(_whole.Rounded(choice));
                smallest = Reaches(point) ? Answer(point) : smallest;
            }
        }

        _options.OnStep?.Invoke(Steps, Steps, "done");
        return new Advice
        {
            Rows = _rows.Rows,
            InputDimension = _rows.Width,
            InputBytes = _sizes.Input,
            InputForm = $"{(_rows.IsSparse ? "sparse " : "")}{(_rows.IsFloat32 ? "float32" : "float64")}",
            Metric = _options.Metric,
            Top = _options.Top,
            TargetRecall = _options.Recall,
            Queries = _cheap.Trial.Queries.Count,
            SearchedRows = _cheap.Trial.Base.Rows,
            Curves = [.. _points.GroupBy(point => point.Choice).OrderBy(each => each.Key).Select(each => new AdviceCurve(each.Key, each))],
            FewestDimensions = narrowest,
            FewestBytes = smallest,
            Notes = [.. Method(), .. _leftOut],
        };
    }

    private IEnumerable<string> Method()
    {
        (RecallTrial cheap, int all) = (_cheap.Trial, _whole.Trial.Queries.Count);
        string queries = _hasQueries ? "of the given queries" : "rows as queries, held out of the learning";
        yield return Invariant($"The answers searched all {_rows.Rows:N0} rows, with {all:N0} {queries}.")
            + (cheap.IsWhole && cheap.Queries.Count != all ? Invariant($" The other sizes used {cheap.Queries.Count:N0}.") : "");
        if (!cheap.IsWhole)
        {
            yield return Invariant($"The other sizes searched a sample of {cheap.Base.Rows:N0} rows, with {cheap.Queries.Count:N0} ")
                + "queries. Recall falls as rows are added, so expect less of them on the whole file.";
        }

        if (_points.Exists(point => point.Choice == AdviceChoice.RerankedCodes))
        {
            long shortlist = Math.Min(cheap.Base.Rows, ChoiceTrial.ShortlistFactor * _options.Top);
            yield return Invariant($"Re-ranking reads {shortlist:N0} originals a query. ")
                + "They must be kept, on disk at least, so its bytes include them.";
        }
    }

    private void Begin(string next)
    {
        _options.CancellationToken.ThrowIfCancellationRequested();
        _options.OnStep?.Invoke(_step++, Steps, next);
    }

    /// <summary>Adds a point to its curve, in place of any of the same size.</summary>
    private AdvicePoint Keep(AdvicePoint point)
    {
        _points.RemoveAll(other => other.Choice == point.Choice && other.Bytes == point.Bytes);
        _points.Add(point);
        return point;
    }

    private bool Reaches(AdvicePoint point) => new RecallEstimate(point.Recall, point.StandardError, 1).Reaches(_options.Recall);

    private bool MayReach(AdvicePoint point) => point.Recall + point.StandardError >= _options.Recall;

    private AdviceAnswer Answer(AdvicePoint point) => new(point, (long)Math.Round(point.Bytes * _rows.Rows));

    /// <summary>By all that must be kept, since with few rows a code book or a map outweighs them. It must beat the input too.</summary>
    private AdviceAnswer? Smaller(AdviceAnswer? best, AdviceAnswer? rival) =>
        rival?.FileBytes + rival?.MapBytes < (best?.FileBytes + best?.MapBytes ?? Math.Round(_sizes.Input * _rows.Rows)) ? rival : best;
}
