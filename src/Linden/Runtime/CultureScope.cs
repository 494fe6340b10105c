using System.Globalization;

namespace Linden;

/// <summary>
/// Sets the current culture until it is disposed, also for the threads and tasks that start meanwhile. Every public member that
/// makes sentences or JSON opens an invariant one, so the code below it can interpolate numbers plainly.
/// </summary>
internal readonly struct CultureScope : IDisposable
{
    public CultureScope(CultureInfo culture)
    {
        Outer = CultureInfo.CurrentCulture;
        Set(culture);
    }

    public CultureInfo Outer { get; }

    public static CultureScope Invariant() => new(CultureInfo.InvariantCulture);

    public void Dispose() => Set(Outer);

    // Setting a culture gives the thread an execution context, which the command's start-up can do without.
    private static void Set(CultureInfo culture)
    {
        if (!ReferenceEquals(culture, CultureInfo.CurrentCulture))
        {
            CultureInfo.CurrentCulture = culture;
        }
    }
}
