namespace Linden.Formats;

/// <summary>Counts rows as their file does, skipped ones included.</summary>
internal sealed class RowNumbers(VectorReader reader)
{
    // For each skipped row, the kept rows before it.
    private readonly long[] keptBefore = [.. reader.SkippedVectors.Select((row, skipped) => row - skipped)];

    public long InFile(long kept)
    {
        (int low, int high) = (0, keptBefore.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = keptBefore[middle] <= kept ? (middle + 1, high) : (low, middle);
        }

        return kept + low;
    }
}
