namespace Linden.Formats;

/// <summary>Tells XGBoost's label:weight from the first index:value of a line without a label, which looks the same.</summary>
internal static class LabelWeights
{
    private const int SampleLines = 1000, SampleBytes = 1 << 22, RowsPerClass = 4;

    /// <summary>Whether the next lines start with label:weight; null if that is as plausible as not. It uses none of them up.</summary>
    public static bool? Find(LineReader lines)
    {
        List<(long First, long[] Others)> rows = [];
        bool isProven = false;
        lines.Hold();
        for (int read = 0, bytes = 0; read < SampleLines && bytes < SampleBytes && lines.TryRead(out TextLine line); read++)
        {
            bytes += line.Text.Length;
            line.CutComment(SvmLightParser.CommentMark);
            ReadOnlySpan<byte> word = line.NextWord();
            if (!SvmLightParser.IsWeighted(line, word))
            {
                // A file with weights has one on its first line.
                if (rows.Count == 0 && !word.IsEmpty)
                {
                    break;
                }

                continue;
            }

            // No index has a sign or a point, and none comes before the query.
            ReadOnlySpan<byte> label = word[..word.IndexOf((byte)':')];
            isProven |= label.ContainsAnyExceptInRange((byte)'0', (byte)'9');
            long first = TextNumbers.TryParseWhole(label, out long whole) ? whole : -1;
            List<long> others = [];
            while ((word = line.NextWord()).IndexOf((byte)':') is > 0 and int colon)
            {
                isProven |= SvmLightParser.IsQuery(word);
                others.AddRange(TextNumbers.TryParseWhole(word[..colon], out long index) ? [index] : []);
            }

            rows.Add((first, [.. others]));
        }

        lines.GoBack();
        bool rise = rows.TrueForAll(row => row.Others.Zip(row.Others.Skip(1)).All(pair => pair.First < pair.Second));
        int misplaced = rows.Count(row => row.Others is [long second, _, ..] && row.First >= second);
        int classes = rows.DistinctBy(row => row.First).Count();
        bool areFew = classes * RowsPerClass <= rows.Count;
        if (isProven || (rise && misplaced > 0 && areFew))
        {
            return true;
        }

        // Classes are small numbers that repeat, but so are the indices of a first feature that is one-hot.
        bool standApart = classes > 1 && rows.Max(row => row.First) < rows.Min(row => row.Others.DefaultIfEmpty(long.MaxValue).Min());
        return (rise && misplaced > 0) || (areFew && (misplaced > 0 || standApart)) ? null : false;
    }
}
