namespace Linden;

/// <summary>A map that held, and the range of r that it had before any centring.</summary>
internal sealed record HeldMap(MapShape Shape, Projection Map, RatioRange Range);

/// <summary>
/// Bisects on the dimension with a draw or two at each, then creeps down while redrawing still finds a map that holds.
/// The effort depends on the data's shape and never on the clock, so a fit can be repeated.
/// </summary>
internal sealed class DimensionSearch(MapFamily family, FitOptions options)
{
    // A map that is centred afterwards may fail its last check, so some larger ones are kept in reserve.
    private const int MaxKept = 3;

    // The budget of multiply-adds for failed draws at one dimension, counting each as a full scan.
    private const double Effort = 1.2e12;

    private readonly List<HeldMap> _held = [];

    public int Draws { get; private set; }

    /// <summary>The last few maps that held, the smallest first. Empty if not even the largest did.</summary>
    public IReadOnlyList<HeldMap> Run()
    {
        if (!Try(family.MaxDimension, attempts: 4))
        {
            return _held;
        }

        for (int failed = 0; Best - failed > Math.Max(1, Best / 40);)
        {
            int middle = (Best + failed) / 2;
            failed = Try(middle, attempts: 2) ? failed : middle;
        }

        RowBlock rows = family.Checker.Rows;
        double work = rows.Count * (((double)rows.AllValues.Length / 2) + (rows.Count * (double)Best / 2))
            + (3.0 * rows.AllValues.Length * Best);
        int patience = (int)Math.Clamp(Effort / work, 3, 24);
        while (Best > 1 && Try(Best - Math.Max(1, Best / 60), patience))
        {
        }

        return _held;
    }

    private int Best => _held.Count > 0 ? _held[0].Shape.Dimension : 0;

    private bool Try(int dimension, int attempts)
    {
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            // Fits with neighbouring seeds must not share a draw.
            MapShape shape = family.Shape(dimension, attempt, options.Seed + ((ulong)Draws++ << 32));
            Projection map = family.Make(shape);
            RatioRange? range = family.Checker.RangeIfHeld(map, family.Centres);
            if (range is not null)
            {
                _held.Insert(0, new HeldMap(shape, map, range.Value));
                if (_held.Count > (family.Centres ? MaxKept : 1))
                {
                    _held.RemoveAt(_held.Count - 1);
                }
            }

            options.Tried?.Invoke(Best);
            if (range is not null)
            {
                return true;
            }
        }

        return false;
    }
}
