namespace Linden;

/// <summary>
/// One query's way through a <see cref="CodeSearch"/>: its nearest rows so far, and the coarse score at which it may stop.
/// </summary>
internal sealed unsafe class QueryRanking
{
    // Rows are estimated from their codes in groups of a fixed size, so that the vector width changes no result.
    private const int Group = 16;

    // The coarse ratio is rounded to at most this share, and a length to a quarter of it.
    private const double RatioError = 1 / 256.0;

    // The score of a row that equals the query is known, but for rounding. This many deviations of that are always measured.
    private const double EqualMargin = 7;

    private readonly CodeSearch _search;
    private readonly CodeBook _book;
    private readonly Reranker _reranker;
    private readonly CodedQuery* _query;
    private readonly CodeScanQuery* _scan;
    private readonly Nearest _nearest;
    private readonly int _index;

    // A score is a squared distance less ‖q′‖², or a negated inner product less that of the centre, times this.
    private readonly double _scoreUnit, _tableNoise;
    private float _limit = float.MaxValue;

    [MethodImpl(AggressiveOptimization)]
    public QueryRanking(CodeSearch search, Reranker reranker, int index, CodedQuery* query, CodeScanQuery* scan, int top)
    {
        (_search, _book, _reranker, _index, _nearest) = (search, search.Store.Book, reranker, index, new Nearest(top));
        _query = query;
        _scan = scan;
        if (_book.Metric == Metric.L2 ? query->Length > 1e100 && !reranker.HasOriginals : TiesWithEveryRow())
        {
            OfferFirstRows(Enumerable.Range(0, search.Store.Rows));
            IsDone = true;
            return;
        }

        CoarseTables tables = CoarseTables.Fill(_book.Layout, query->Rotated, scan->Tables);
        double unit = search.Store.Unit, size, slope, margin = 0;
        _tableNoise = tables.Noise;
        if (_book.Metric == Metric.Dot)
        {
            // The error grows with each row's scale, and the nearest rows need not be like the query, so the scan allows for it.
            size = Math.Max(Math.Abs(query->Along), query->Length);
            (scan->BiasWeight, slope, _scoreUnit) = ((float)(-query->Along / size), query->Length / size, 1 / size / unit);
            margin = search.Margin * Math.Sqrt(Square(query->CoarseNoise) + Square(tables.Noise) + Square(RatioError / 2));
        }
        else
        {
            size = Math.Max(unit, query->Length);
            (scan->BiasWeight, slope, _scoreUnit) = ((float)(unit / size), 2 * Math.Min(1, query->Length / unit), 1 / size / unit);
        }

        (scan->Unit, scan->Offset, scan->Floor) = ((float)(slope * tables.Unit), (float)(slope * (tables.Offset + margin)), long.MinValue);
        if (search.Store.Zeros.Length > 0)
        {
            OfferFirstRows(search.Store.Zeros);
        }
    }

    public bool IsDone { get; private set; }

    /// <summary>The rows measured so far.</summary>
    public int Measured { get; private set; }

    public CodeScanQuery* StartScan(Shortlist empty)
    {
        _scan->Best = empty;
        _scan->Best.Cut = _limit;
        return _scan;
    }

    /// <summary>Measures a shortlist of at most some length, as far as is needed.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Measure(int length)
    {
        ref Shortlist best = ref _scan->Best;
        best.Trim();
        best.Sort();
        int place = _reranker.PrefetchDistance > 0 ? MeasureOriginals(ref best) : MeasureCodes(ref best);
        IsDone = place < best.Count || best.Count < length;
        _scan->Floor = IsDone ? 0 : best.KeyAt(best.Count - 1);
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
            Offer(row, _query->ZeroDistance);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private int MeasureOriginals(ref Shortlist best)
    {
        int place = 0, asked = 0;
        for (; place < best.Count && best.ScoreAt(place) <= _limit; place++)
        {
            for (; asked < Math.Min(best.Count, place + _reranker.PrefetchDistance + 1) && best.ScoreAt(asked) <= _limit; asked++)
            {
                _reranker.Prefetch(best.RowAt(asked));
            }

            Offer(best.RowAt(place), _reranker.TrueDistance(_index, best.RowAt(place)));
        }

        Measured += place;
        return place;
    }

    [MethodImpl(AggressiveOptimization)]
    private int MeasureCodes(ref Shortlist best)
    {
        Span<int> rows = stackalloc int[Group];
        Span<double> estimates = stackalloc double[Group];
        for (int place = 0; ;)
        {
            int count = 0;
            for (; count < Group && place + count < best.Count && best.ScoreAt(place + count) <= _limit; count++)
            {
                rows[count] = best.RowAt(place + count);
            }

            if (count == 0)
            {
                return place;
            }

            _reranker.Estimate(_query, rows[..count], estimates);
            for (int i = 0; i < count; i++, place++)
            {
                // A row that the scan could not score is unlike its code too.
                if (!_reranker.HasOriginals || !_nearest.IsFull || best.ScoreAt(place) == float.MinValue || MayEnter(rows[i], estimates[i]))
                {
                    Offer(rows[i], _reranker.HasOriginals ? _reranker.TrueDistance(_index, rows[i]) : estimates[i]);
                    Measured++;
                }
            }
        }
    }

    private bool MayEnter(int row, double estimate)
    {
        double margin = CodeSearch.SafeMargin + 1;
        return _book.Metric == Metric.Dot
            ? !(estimate - (margin * LengthOf(row) * ((_query->Noise * _query->Length) + (RatioError * Math.Abs(_query->Along) / 8)))
                > _nearest.Furthest.Distance)
            : !(SquaredDistance(estimate) > Reach(margin, _query->Noise, RatioError / 8));
    }

    [MethodImpl(AggressiveOptimization)]
    private void Offer(int row, double distance)
    {
        if (_nearest.IsFull && distance > _nearest.Furthest.Distance)
        {
            return;
        }

        _nearest.Offer(new Candidate(distance, row));
        if (_nearest.IsFull)
        {
            double limit;
            if (_book.Metric == Metric.Dot)
            {
                double centre = _query->Along * _book.CentreLength, last = _nearest.Furthest.Distance + centre;
                limit = last + (RatioError / 4 * (Math.Abs(last) + (Math.Abs(_query->Along) * LengthOf(_nearest.Furthest.Row))));
            }
            else
            {
                double rounding = Math.Sqrt(Square(_tableNoise) + Square(RatioError / 2));
                double equal = 2 * Square(_query->Length) * (_query->Shortfall + (EqualMargin * _tableNoise) + (2 * RatioError));
                limit = Math.Max(Reach(_search.Margin, _query->CoarseNoise, rounding), equal) - Square(_query->Length);
            }

            // Scores that underflow all count as near, and NaN lets every row in.
            limit = (limit * _scoreUnit) + 1e-35;
            _limit = limit < float.MaxValue ? Math.Max(MathF.BitIncrement((float)limit), float.MinValue) : float.MaxValue;
        }
    }

    /// <summary>
    /// The greatest estimate of a squared distance that a row as near as the last neighbour is likely to have. The code's error falls
    /// with the sine of the angle, while that of rounding does not.
    /// </summary>
    private double Reach(double margin, double noise, double rounding)
    {
        double square = SquaredDistance(_nearest.Furthest.Distance), length = Math.Max(LengthOf(_nearest.Furthest.Row), _query->Length);
        double error = Math.Sqrt((Square(noise) * Math.Clamp(square, 0, Square(length))) + Square(rounding * length));
        return square + (Math.Abs(square) * RatioError / 2) + (2 * margin * _query->Length * error);
    }

    private double SquaredDistance(double distance) => _book.Metric == Metric.Cosine ? 2 * distance : distance * Math.Abs(distance);

    private double LengthOf(long row) => _search.Store.Locate((int)row, out int place).ScanFactors(place).Length;
}
