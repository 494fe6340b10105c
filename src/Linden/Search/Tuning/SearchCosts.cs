namespace Linden;

/// <summary>
/// The time that each way of searching takes, in multiply-adds of the matrix product. The figures are fixed, so that the
/// same data gets the same index on any machine.
/// </summary>
internal readonly record struct SearchCosts(double Rows, double Width)
{
    // The coordinates that codes typically keep.
    private double Coded => Math.Min(Width, 384 + (Width / 4));

    /// <summary>For one query.</summary>
    public double Exact(int top) => (Rows * (Width + 8)) + (Measure * top);

    /// <summary>What codes save a query beyond a quarter of its time, which they must save to be worth any recall.</summary>
    public double Saved(int top, double estimated, double measured) => (0.75 * Exact(top))
        - ((Width * Coded) + (Rows * (12 + (Coded / 12))) + (estimated * (Coded + 1000)) + (measured * Measure) + 3e5);

    /// <summary>Learning, coding the rows, and searching exactly for the trial's queries.</summary>
    public double Building(int trialQueries) =>
        (Rows * Coded * (Width + 250)) + (trialQueries * Exact(0)) + (Width * Width * (12_000 + (50 * Width))) + 1e10;

    /// <summary>Fetching one row from anywhere in memory, and measuring it.</summary>
    private double Measure => (12 * Width) + 4000;
}
