using System.Diagnostics;

namespace Linden.Formats;

/// <summary>Watches the rate at which pairs are checked, and says once, early, if all of them will take long.</summary>
internal sealed class Forecast(double pairs, Stage stage, Job job)
{
    private const double MeasuringSeconds = 1.5, LongSeconds = 60;

    private readonly Lock counting = new();
    private readonly Stopwatch clock = new();
    private double timedPairs;
    private bool said;

    /// <summary>Counts further pairs, from any thread.</summary>
    public void Advance(long amount)
    {
        stage.Advance(amount);
        lock (counting)
        {
            // The clock starts after the first pairs, so that preparing the rows does not count against the rate.
            timedPairs += clock.IsRunning ? amount : 0;
            clock.Start();
            double elapsed = clock.Elapsed.TotalSeconds, all = elapsed * pairs / timedPairs;
            if (!said && timedPairs > 0 && elapsed >= MeasuringSeconds && all > LongSeconds)
            {
                said = true;
                job.Notice($"Checking all {pairs:N0} pairs will take about {Duration(all)}. "
                    + "--sample 1e6 checks a million random pairs instead, but may miss the worst.");
            }
        }
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 120 => $"{Math.Round(seconds / 10) * 10:0} seconds",
        < 2 * 3600 => $"{seconds / 60:0} minutes",
        < 48 * 3600 => $"{seconds / 3600:0} hours",
        _ => $"{seconds / (24 * 3600):N0} days",
    };
}
