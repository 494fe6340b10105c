namespace Linden;

/// <summary>Logarithmic functions that keep their digits where the plain formula cancels or underflows.</summary>
internal static class LogMath
{
    public const double HalfLogTwoPi = 0.918938533204672741780;

    /// <summary>ln(e^x + e^y).</summary>
    public static double Add(double x, double y)
    {
        double larger = Math.Max(x, y);
        return double.IsNegativeInfinity(larger) ? larger : larger + Math.Log(1 + Math.Exp(-Math.Abs(x - y)));
    }

    /// <summary>ln(1 − e^x), to an absolute error near 1e-16 while e^x is not close to 1.</summary>
    public static double Complement(double x) => Math.Log(1 - Math.Exp(x));

    /// <summary>t − ln(1 + t). The caller passes 1 + t too, as either may have digits that the other has lost.</summary>
    public static double GapBelowTangent(double t, double onePlusT)
    {
        if (Math.Abs(t) > 0.25)
        {
            return t - Math.Log(onePlusT);
        }

        // With v = t/(2 + t), ln(1 + t) = 2(v + v³/3 + v⁵/5 + ...) and t − 2v = t·v. Here v² ≤ 1/49.
        double v = t / (2 + t);
        double series = 0;
        for (int power = 21; power >= 3; power -= 2)
        {
            series = (series + (1.0 / power)) * v * v;
        }

        return v * (t - (2 * series));
    }

    /// <summary>ln Γ(x) less Stirling's (x − ½)·ln x − x + ½·ln 2π, for x > 0.</summary>
    public static double StirlingError(double x)
    {
        // Γ(x + 1) = x·Γ(x) carries a small argument up to where five terms of the series are enough.
        double carried = 0;
        for (; x < 16; x++)
        {
            carried += ((x + 0.5) * Math.Log(1 + (1 / x))) - 1;
        }

        double s = 1 / (x * x);
        return carried + (((1.0 / 12) - (s * ((1.0 / 360) - (s * ((1.0 / 1260) - (s * ((1.0 / 1680) - (s / 1188)))))))) / x);
    }
}
