using System.Runtime.InteropServices;

namespace Linden;

/// <summary>
/// One query's way through a <see cref="CodeSearch"/>: its nearest rows so far, and the coarse score at which it may stop.
/// </summary>
internal sealed unsafe class QueryRanking
{
    private const int RowsAhead = 2;

    // The coarse ratio is rounded to at most this share, and a length to a quarter of it.
    private const double RatioError = 1 / 256.0;

    // The score of a row that equals the query is known, but for rounding. This many deviations of that are always measured.
    private const double EqualMargin = 7;

    // The scan's cut follows coarse scores, which can all be wrong together. True distances overrule it only by this many deviations.
    private const double RescanMargin = 2;

    private readonly CodeSearch _search;
    private readonly CodeBook _book;
    private readonly Reranker _reranker;
    private readonly CodedQuery* _query;
    private readonly CodeScanQuery* _scan;
    private readonly Nearest _nearest;
    private readonly int _index;

    // A score is a squared distance less ‖q′‖², or a negated inner product less that of the centre, times this.
    private readonly double _scoreUnit, _tableNoise, _levelNoise;
    private SearchWork _work;

    [MethodImpl(AggressiveOptimization)]
    public QueryRanking(CodeSearch search, Reranker reranker, int index, CodedQuery* query, CodeScanQuery* scan, int top)
    {
        (_search, _book, _reranker, _index, _nearest) = (search, search.Store.Book, reranker, index, new Nearest(top));
        Top = top;
        _query = query;
        _scan = scan;
        if (_book.Metric == Metric.L2 ? query->Length > 1e100 && !reranker.HasOriginals : TiesWithEveryRow())
        {
            OfferFirstRows(Enumerable.Range(0, search.Store.Rows));
            IsDone = true;
            return;
        }

        CoarseTables tables = CoarseTables.Fill(_book.Layout, query->Rotated, scan->Tables);
        bool isDot = _book.Metric == Metric.Dot;
        double unit = search.Store.Unit, length = query->Length, size = Math.Max(length, isDot ? Math.Abs(query->Along) : unit);
        double slope = (isDot ? 1 : 2) * length / size;
        (_scoreUnit, _tableNoise) = (1 / size / unit, tables.Noise);
        _levelNoise = search.Levels?.Noise(query->Rotated) ?? 0;
        scan->BiasWeight = (float)((isDot ? -query->Along : unit) / size);
        (scan->Unit, scan->Offset) = ((float)(slope * tables.Unit), (float)(slope * tables.Offset));
        double equal = 2 * (query->CoarseShortfall + (EqualMargin * tables.Noise) + (2 * RatioError));
        scan->Candidates = new CoarseCandidates
        {
            Floor = long.MinValue,
            Slack = (float)search.Margin,
            Noise = (float)(slope * query->CoarseNoise),
            Rounding = (float)((slope * RoundingNoise) + (isDot ? Math.Abs(scan->BiasWeight) * RatioError / 8 : 0)),
            SquareSlope = isDot ? 0 : (float)(size / unit),
            SquareBase = isDot ? float.MaxValue : (float)Square(length / unit),
            MinCut = isDot || !reranker.HasOriginals ? float.MinValue : ToScore((equal - 1) * Square(length)),
        };
        if (search.Store.Zeros.Length > 0)
        {
            OfferFirstRows(search.Store.Zeros);
        }
    }

    public bool IsDone { get; private set; }

    public int Top { get; }

    public CodedQuery* Query => _query;

    public SearchWork Work => _work;

    private double RoundingNoise => Math.Sqrt(Square(_tableNoise) + Square(RatioError / 2));

    public CodeScanQuery* StartScan(Shortlist empty, float* leaders)
    {
        _scan->Candidates.Rows = empty;
        if (_work.Scans++ == 0)
        {
            _scan->Candidates.Follow(leaders, Top);
        }
        else
        {
            _scan->Candidates.Hold(CoarseLimit(_search.Margin));
        }

        return _scan;
    }

    /// <summary>Ranks the rows that the scan kept, and decides whether it kept enough.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Measure(int scanned)
    {
        _work.Scanned += scanned;
        ref Shortlist kept = ref _scan->Candidates.Rows;
        long ceiling = kept.Sift();
        using var rows = new Scratch<int>(kept.Count);
        using var estimates = new Scratch<double>(kept.Count);
        int count = 0;
        for (int place = 0; place < kept.Count; place++)
        {
            // A row that the scan could not score is unlike its code too.
            if (kept.ScoreAt(place) == float.MinValue && _reranker.HasOriginals)
            {
                MeasureOriginal(kept.RowAt(place));
            }
            else
            {
                rows.Pointer[count++] = kept.RowAt(place);
            }
        }

        _work.Estimated += count;
        if (!_reranker.HasOriginals && _search.Levels is { } levels)
        {
            count = levels.Screen(_search.Set, _query, Top, new(rows.Pointer, count), new(estimates.Pointer, count));
        }

        _reranker.Estimate(_query, new(rows.Pointer, count), new(estimates.Pointer, count));
        if (_reranker.HasOriginals)
        {
            MeasureOriginals(rows.Pointer, estimates.Pointer, count);
        }
        else
        {
            for (int i = 0; i < count; i++)
            {
                _nearest.Offer(new Candidate(estimates.Pointer[i], rows.Pointer[i]));
            }
        }

        // A ceiling with a real row's number means that the list ran out of room.
        bool isWhole = (int)ceiling == int.MaxValue;
        IsDone = ceiling >= Shortlist.Key(CoarseLimit(_search.Margin - (isWhole ? RescanMargin : 0)), int.MaxValue);
        _scan->Candidates.Floor = ceiling;
    }

    /// <summary>The nearest rows, with estimates brought into the metric's range.</summary>
    public ReadOnlySpan<Candidate> Found()
    {
        ReadOnlySpan<Candidate> found = _nearest.Drain();
        return _book.Metric == Metric.Dot || _reranker.HasOriginals ? found : Array.ConvertAll(found.ToArray(), each =>
            each with { Distance = Math.Clamp(each.Distance, 0, _book.Metric == Metric.Cosine ? 2 : double.PositiveInfinity) });
    }

    private static double Square(double value) => value * value;

    private bool TiesWithEveryRow() => _book.Metric == Metric.Dot ? _query->Length == 0 && _query->Along == 0 : _query->IsZero;

    /// <summary>Takes the first open ones of some rows that are all as far as a row of zeros.</summary>
    private void OfferFirstRows(IEnumerable<int> rows)
    {
        foreach (int row in rows.Where(row => !CodeStore.IsSet(_search.Barred, row)).TakeWhile(_ => !_nearest.IsFull))
        {
            _nearest.Offer(new Candidate(_query->ZeroDistance, row));
        }
    }

    /// <summary>Measures the rows with the best estimates, and then any other that may still enter.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void MeasureOriginals(int* rows, double* estimates, int count)
    {
        var best = new Nearest(Top);
        for (int i = 0; i < count; i++)
        {
            best.Offer(new Candidate(estimates[i], i));
        }

        ReadOnlySpan<Candidate> first = best.Drain();
        MeasureInOrder(rows, first, stops: false);
        foreach (Candidate each in first)
        {
            estimates[each.Row] = double.NaN;
        }

        double limit = FineLimit();
        var rest = new List<Candidate>();
        for (int i = 0; i < count; i++)
        {
            if (estimates[i] <= limit)
            {
                rest.Add(new Candidate(estimates[i], i));
            }
        }

        rest.Sort();
        MeasureInOrder(rows, CollectionsMarshal.AsSpan(rest), stops: true);
    }

    [MethodImpl(AggressiveOptimization)]
    private void MeasureInOrder(int* rows, ReadOnlySpan<Candidate> order, bool stops)
    {
        for (int i = 0, asked = 0; i < order.Length && (!stops || order[i].Distance <= FineLimit()); i++)
        {
            for (; asked < Math.Min(order.Length, i + RowsAhead + 1); asked++)
            {
                _reranker.Prefetch(rows[order[asked].Row]);
            }

            MeasureOriginal(rows[order[i].Row]);
        }
    }

    private void MeasureOriginal(int row)
    {
        _nearest.Offer(new Candidate(_reranker.TrueDistance(_index, row), row));
        _work.Measured++;
    }

    /// <summary>The greatest estimate from a whole code at which a row may still enter.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double FineLimit()
    {
        if (!_nearest.IsFull || _query->Length > 1e100)
        {
            return double.PositiveInfinity;
        }

        double reach = Reach(_search.Margin, _query->Noise, RatioError / 8);
        if (_book.Metric == Metric.Dot)
        {
            return reach;
        }

        // A row that equals the query is always measured.
        reach = Math.Max(reach, 2 * (_query->Shortfall + (EqualMargin * _levelNoise) + (2 * RatioError)) * Square(_query->Length));
        return _book.Metric == Metric.Cosine ? reach / 2 : Math.Sqrt(reach);
    }

    /// <summary>The greatest coarse score at which a row may still enter.</summary>
    private float CoarseLimit(double margin)
    {
        if (!_nearest.IsFull)
        {
            return float.MaxValue;
        }

        double origin = _book.Metric == Metric.Dot ? -_query->Along * _book.CentreLength : Square(_query->Length);
        float limit = ToScore(Reach(margin, _query->CoarseNoise, RoundingNoise) - origin);
        return Math.Max(limit, _scan->Candidates.MinCut);
    }

    /// <summary>Scores that underflow all count as near, and NaN lets every row in.</summary>
    private float ToScore(double value) =>
        (value * _scoreUnit) + 1e-35 is < 1e38 and double score ? (float)Math.Max(score, -1e38) : float.MaxValue;

    /// <summary>
    /// The greatest estimate that a row as near as the last neighbour is likely to have: of a squared distance, or of a negated inner
    /// product. The code's error falls with the sine of the angle, while that of rounding does not.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double Reach(double margin, double noise, double rounding)
    {
        (double distance, double length) = (_nearest.Furthest.Distance, LengthOf(_nearest.Furthest.Row));
        if (_book.Metric == Metric.Dot)
        {
            return distance + (margin * length * (((noise + rounding) * _query->Length) + (RatioError * Math.Abs(_query->Along) / 8)));
        }

        double square = SquaredDistance(distance);
        length = length > 0 ? length : _book.CentreLength;
        double error = Math.Sqrt((Square(noise) * Math.Clamp(square, 0, Square(length))) + Square(rounding * length));
        return square + (margin * ((2 * _query->Length * error) + (Math.Abs(square) * RatioError / 16)));
    }

    private double SquaredDistance(double distance) => _book.Metric == Metric.Cosine ? 2 * distance : distance * Math.Abs(distance);

    private double LengthOf(long row) => _search.Store.Locate((int)row, out int place).ScanFactors(place).Length;
}
