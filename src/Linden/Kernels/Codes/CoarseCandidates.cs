namespace Linden;

/// <summary>
/// The rows whose coarse scores leave them a chance of being among a query's nearest. The cut follows the k-th best score so far, at
/// the distance that the law of the error allows: Slack × √(Noise² × min(scale², distance²) + Rounding² × scale²).
/// </summary>
internal unsafe struct CoarseCandidates
{
    public Shortlist Rows;

    /// <summary>Rows whose keys are at most this have been measured already.</summary>
    public long Floor;

    public float Slack, Noise, Rounding;

    /// <summary>A squared distance is a score times the slope, plus the base.</summary>
    public float SquareSlope, SquareBase;

    /// <summary>The cut never follows the scores below this.</summary>
    public float MinCut;

    // The k best scores, in a heap with the worst on top, and the greatest scale of any row that has been among them.
    private float* _leaders;
    private int _top;
    private float _worstLeader, _scale;

    /// <summary>The distance that the cut stands for.</summary>
    public readonly float CutDistance => MathF.Sqrt(Math.Max(0, (Rows.Cut * SquareSlope) + SquareBase));

    /// <summary>Starts a scan whose cut follows the best so many scores.</summary>
    public void Follow(float* leaders, int top)
    {
        _leaders = leaders;
        (_top, _worstLeader, _scale) = (top, float.MaxValue, 0);
        new Span<float>(leaders, top).Fill(float.MaxValue);
    }

    /// <summary>Starts a scan with a cut that is known.</summary>
    public void Hold(float cut) => (Rows.Cut, _worstLeader) = (cut, float.NegativeInfinity);

    [MethodImpl(AggressiveInlining)]
    public void Offer(float score, float scale, int row)
    {
        Rows.OfferBetween(score, row, Floor);
        if (score < _worstLeader)
        {
            Lead(score, scale);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Lead(float score, float scale)
    {
        int place = 0;
        for (int child = 1; child < _top; place = child, child = (2 * child) + 1)
        {
            child += child + 1 < _top && _leaders[child + 1] > _leaders[child] ? 1 : 0;
            if (_leaders[child] <= score)
            {
                break;
            }

            _leaders[place] = _leaders[child];
        }

        _leaders[place] = score;
        (_worstLeader, _scale) = (_leaders[0], float.MaxNative(_scale, scale));
        float square = _scale * _scale, across = float.MaxNative(0, float.MinNative(square, (_worstLeader * SquareSlope) + SquareBase));
        float error = MathF.Sqrt((Noise * Noise * across) + (Rounding * Rounding * square));

        // Scores that underflow all count as near, and NaN leaves the cut where it is.
        float cut = _worstLeader + (Slack * error) + (Math.Abs(_worstLeader) / 512) + 1e-35f;
        if (cut < Rows.Cut)
        {
            Rows.Cut = float.MinNative(Rows.Cut, float.MaxNative(cut, MinCut));
        }
    }
}
