namespace Linden;

/// <summary>Consecutive rotated coordinates that are coded alike.</summary>
/// <param name="Count">How many they are.</param>
/// <param name="Bits">The bits that each takes.</param>
/// <param name="Spread">Their typical size in a row of length 1.</param>
/// <param name="Affinity">The share of a row that its near neighbours have too, in these coordinates.</param>
/// <param name="CoarseWeights">What each of their leading bits is worth in the coarse estimate. The other bits are fine ones.</param>
internal sealed record CodeRun(int Count, int Bits, float Spread, float Affinity, float[] CoarseWeights)
{
    /// <summary>The share of a coordinate's variance that its coarse bits leave unexplained.</summary>
    public double CoarseDistortion { get; } = Quantiser.Of(Bits).LinearFit(Math.Min(Bits, CoarseWeights.Length)).Distortion;
}

/// <summary>One bit of each coordinate of a run.</summary>
/// <param name="First">The run's first coordinate.</param>
/// <param name="Count">Its coordinates.</param>
/// <param name="Shift">Which bit of theirs, from 0 for the least significant.</param>
/// <param name="Weight">Its worth in the coarse estimate; 0 for a fine plane.</param>
/// <param name="Affinity">The run's.</param>
internal sealed record BitPlane(int First, int Count, int Shift, float Weight, float Affinity);

/// <summary>
/// Where each bit of a row's code lies. A code is its bit planes, lowest bit of each byte first, and then its factors. The coarse
/// planes, which a search scans, come first, in order of weight.
/// </summary>
internal sealed class CodeLayout
{
    /// <summary>The bytes at the end of every code that a scan reads: a word and a byte.</summary>
    public const int ScanFactorBytes = 5;

    /// <summary>A scan adds up its tables in 16 bits, which limits their number.</summary>
    public const int MaxCoarseBytes = 512;

    public CodeLayout(CodeRun[] runs, int bytes, int factorBytes, float gain)
    {
        (Runs, Bytes, FactorBytes, Gain) = (runs, bytes, factorBytes, gain);
        List<BitPlane> coarse = [], fine = [];
        double coarseKept = 1e-9;
        foreach (CodeRun run in runs)
        {
            for (int plane = 0; plane < run.Bits; plane++)
            {
                bool isCoarse = plane < run.CoarseWeights.Length;
                var bits =
                    new BitPlane(Coordinates, run.Count, run.Bits - 1 - plane, isCoarse ? run.CoarseWeights[plane] : 0, run.Affinity);
                List<BitPlane> planes = isCoarse ? coarse : fine;
                planes.Insert(planes.FindLastIndex(each => each.Weight >= bits.Weight) + 1, bits);
                CoarseBits += isCoarse ? run.Count : 0;
            }

            Coordinates += run.Count;
            coarseKept += run.Count * (double)run.Spread * run.Spread * (1 - run.CoarseDistortion);
        }

        (CoarsePlanes, Planes, CoarseGain) = ([.. coarse], [.. coarse, .. fine], 1 / coarseKept);
    }

    public CodeRun[] Runs { get; }

    /// <summary>In the order in which they are stored.</summary>
    public BitPlane[] Planes { get; }

    public BitPlane[] CoarsePlanes { get; }

    /// <summary>The coded coordinates. Any after them get no bits.</summary>
    public int Coordinates { get; }

    /// <summary>All that a row takes.</summary>
    public int Bytes { get; }

    /// <summary>5, or 6 where the code is fine enough to need more digits.</summary>
    public int FactorBytes { get; }

    /// <summary>What spread × level is multiplied by, so that a typical row needs a ratio of 1 to be unbiased.</summary>
    public float Gain { get; }

    /// <summary>The same for the coarse estimate, whose weights include it.</summary>
    public double CoarseGain { get; }

    /// <summary>As <see cref="CodeRun.Affinity"/>, for all that is not coded.</summary>
    public float RestAffinity { get; init; } = 1;

    public int CoarseBits { get; }

    public int CoarseBytes => Sizes.DivideUp(CoarseBits, 8);

    public int PlaneBytes => Bytes - FactorBytes;

    /// <summary>The 32-bit words that hold the planes.</summary>
    public int Words => Sizes.DivideUp(PlaneBytes, sizeof(uint));
}
