using static Linden.Tests.CodeSamples;
using static Linden.Tests.PlainCodes;

namespace Linden.Tests;

public class CodeIndexTests
{
    private static readonly int[] Widths = [1, 2, 3, 7, 33, 255, 256, 300, 1000];

    public static IEnumerable<object[]> Kinds =>
        from kind in Enum.GetValues<CodeKind>() from metric in Enum.GetValues<Metric>() select new object[] { kind, metric };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryWidthAndSizeIsCodedAndSearched(CodeKind kind, Metric metric)
    {
        foreach (int width in Widths.Where(
            width => IsLong || kind == CodeKind.Random || width < 1000 && (width < 255 || width % 3 == (int)metric)))
        {
            double[][] rows = Rows("decaying", 70, width, width), queries = [rows[3], .. Rows("decaying", 2, width, 1)];
            int most = CodeSizes.MaxBytes(width), step = width <= 33 ? 1 : IsLong ? width / 30 : width / 2;
            foreach (int bytes in Enumerable.Range(6, most - 5).Where(bytes => (bytes - 6) % step == 0 || bytes == most))
            {
                using CodeIndex index = Make(kind, metric, rows, bytes).IndexOf(rows);
                CheckRows(index, rows, $"{width} wide in {bytes} bytes");

                // The scan's margin allows too little for a code that keeps almost nothing of a wide row.
                Assert.InRange(CheckSearch(index, rows, queries, $"{width} wide in {bytes} bytes"), 0, bytes == 6 && width > 33 ? 2 : 0);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AwkwardRowsAreCodedAndSearchedByAwkwardQueries(CodeKind kind, Metric metric)
    {
        (int Width, int Bytes)[] sizes = IsLong
            ? [(1, 6), (2, 8), (7, 8), (33, 7), (33, 39), (64, 21), (300, 90)]
            : [(2, 8), (33, 7), (64, 37)];
        var misses = new List<string>();
        foreach ((string shape, (int width, int bytes)) in Shapes.SelectMany(shape => sizes.Select(size => (shape, size))))
        {
            double[][] rows = Rows(shape, 300, width, 1);
            double[][] queries = [rows[0], rows[1], .. Shapes.SelectMany(each => Rows(each, 2, width, 2))];
            using CodeIndex index = Make(kind, metric, rows, bytes).IndexOf(rows);
            string context = $"{shape}, {width} wide in {bytes} bytes";
            CheckRows(index, rows, context);
            misses.AddRange(Enumerable.Repeat(context, CheckSearch(index, rows, queries, context)));
        }

        // The scan's margin is statistical. This is 1 in 500 of the neighbours.
        Assert.True(misses.Count <= 2.2 * sizes.Length, string.Join("; ", misses.CountBy(miss => miss)));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void SearchHonoursRemovalAndFiltersWhateverTheThreadsAndBatches(CodeKind kind, Metric metric)
    {
        double[][] rows = [.. Rows("decaying", 2500, 40, 1).Select((row, i) => i % 97 == 0 ? new double[40] : row)];
        double[][] queries = [new double[40], rows[5], .. Rows("decaying", 9, 40, 2)];
        RowId[] ids = [.. Enumerable.Range(0, rows.Length).Select(row => (RowId)$"row {row}")];
        using CodeIndex whole = Make(kind, metric, rows, 20).IndexOf(rows, ids), index = new(whole.Codec);
        foreach (Range part in new[] { ..1, 1..38, 38..1100, 1100..2499, 2499.. })
        {
            index.Add(rows[part].Source(), ids[part]);
        }

        Neighbours ranked = whole.Search(queries.Source(), rows.Length, threads: 1);
        var byIds = RowFilter.FromIds([.. ids.Where((_, row) => row % 7 == 1), "absent"]);
        var byMask = RowFilter.FromMask([.. ids.Select((_, row) => row is 0 or 63 or 64 or 2499)]);
        for (int round = 0; round < 2; round++)
        {
            Check(null, _ => true);
            Check(byMask, row => row is 0 or 63 or 64 or 2499);
            Check(RowFilter.FromIds([]), _ => false);
            Check(byIds, row => row % 7 == 1);
            Assert.Equal(round == 0 ? 834 : 0, index.Remove([.. ids.Where((_, row) => row % 3 == 0), "absent"]));
            Check(byIds, row => row % 7 == 1);
        }

        Assert.Equal(1666, index.Remove(ids));
        Assert.Equal(0, index.Search(queries.Source()).Top);

        void Check(RowFilter? filter, Func<long, bool> passes)
        {
            (long, double)[] found = index.Search(queries.Source(), 10, filter, threads: 1).All();
            Assert.Equal(found, index.Search(queries.Source(), 10, filter, threads: 3).All());
            Assert.Equal(found, queries.SelectMany(query => index.Search(new[] { query }.Source(), 10, filter).All()));
            bool IsOpen(long row) => passes(row) && (index.RemovedRows == 0 || row % 3 != 0);
            Assert.Equal(Enumerable.Range(0, queries.Length).SelectMany(i => ranked.Of(i).Where(each => IsOpen(each.Row)).Take(10)), found);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void SparseRowsAndQueriesGiveWhatDenseOnesGive(CodeKind kind, Metric metric)
    {
        double[][] rows = Rows("sparse", 150, 20, 1);
        long[] starts = [.. Enumerable.Range(0, rows.Length + 1).Select(end => (long)rows[..end].Flat().Count(value => value != 0))];
        long[] columns = [.. rows.SelectMany(row => row.Index().Where(each => each.Item != 0).Select(each => (long)each.Index))];
        RowSource sparse = RowSource.Of<double>(starts, columns, rows.Flat().Where(value => value != 0).ToArray(), 20);
        using CodeIndex dense = Make(kind, metric, rows, 14).IndexOf(rows);
        using var index = new CodeIndex(Codec.Learn(sparse, 14, new() { Codes = kind, Metric = metric, Seed = 5 }));
        index.Add(sparse);
        Assert.Equal(dense.Decoded(), index.Decoded());
        Assert.Equal(dense.Search(rows.Source()).All(), index.Search(sparse).All());
    }

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void TheTrialCopesWithAwkwardRows(Metric metric) => Assert.All(Shapes, shape =>
    {
        double[][] rows = Rows(shape, CodeLearner.MinRows, 40, 1);
        using CodeIndex index = Codec.Learn(rows.Source(), 13, new() { Metric = metric }).IndexOf(rows);
        CheckRows(index, rows, shape);
        Assert.True(shape is not ("low rank" or "far") || index.Codec.Codes == CodeKind.Learnt);
    });

    [Fact]
    public void RowsUnlikeTheSampleAreCodedSensiblyAndCounted()
    {
        double[][] sample = Rows("decaying", 1000, 64, 1), others = Rows("gaussian", 200, 64, 2);
        using CodeIndex index = Make(CodeKind.Learnt, Metric.L2, sample, 37).IndexOf(Rows("decaying", 1000, 64, 3));
        long before = index.UnusualRows;
        index.Add(others.Source());
        Assert.InRange(before, 0, 30);
        Assert.InRange(index.UnusualRows - before, 190, 200);
        Assert.All(index.Decoded()[1000..].Zip(others), pair =>
            Assert.InRange(Length(Minus(pair.First, pair.Second)) / Length(pair.Second), 0, 1));
        Assert.Equal(Enumerable.Range(1000, 200), index.Search(others.Source(), top: 1).All().Select(each => (int)each.Row));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e31)]
    [InlineData(1e-31)]
    public void ARowThatCannotBeCodedIsNamedAndNothingIsAdded(double value)
    {
        using var index = new CodeIndex(Codec.Create(2, 7));
        ArgumentException error = Assert.Throws<ArgumentException>(() => index.Add(RowSource.Of<double>(new[] { 1, 2, value, 0 }, 2)));
        Assert.Contains("row 1", error.Message, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(0, index.Rows);
    }

    private static double[] Placed(Metric metric, double[] row) =>
        metric == Metric.Cosine && Length(row) is > 0 and double length ? [.. row.Select(value => value / length)] : row;

    /// <summary>The errors that the index reports are those of its decoded rows.</summary>
    private static void CheckRows(CodeIndex index, double[][] rows, string context)
    {
        (CodeErrors errors, CodeBook book) = (index.Evidence.Errors, index.Codec.Book);
        Assert.True(book.IsLearnt ? errors.MaxKappa < 2 && errors.MaxBias <= 1.001 : errors.MaxBias < 1 / 2048.0, $"{context}: {errors}");
        foreach ((double[] row, double[] decoded) in rows.Select(row => Placed(book.Metric, row)).Zip(index.Decoded()))
        {
            double error = Length(Minus(decoded, row)), length = Length(row) == 0 ? 0 : Length(Minus(row, book.Centre));
            Assert.True(
                error <= ((errors.MaxKappa + errors.MaxBias + 1e-5) * length) + (1e-14 * Length(row)), $"{context}: {error} of {length}");
        }
    }

    /// <summary>Checks every row's estimate against its decoded row, and returns how many of the best ten a search misses.</summary>
    private static int CheckSearch(CodeIndex index, double[][] rows, double[][] queries, string context)
    {
        (Metric metric, double[] centre) = (index.Codec.Metric, index.Codec.Book.Centre);
        double[][] decoded = [.. index.Decoded().Select(row => Minus(row, centre))];
        double[][] placed = [.. rows.Select(row => Minus(Placed(metric, row), centre))];
        Neighbours all = index.Search(queries.Source(), rows.Length, threads: 1), best = index.Search(queries.Source(), threads: 1);
        int missed = 0;
        foreach ((int i, double[] query) in queries.Select(query => Placed(metric, query)).Index())
        {
            // Under dot, a row's product with the centre is stored, and only the rest of the query meets the code.
            double share = metric != Metric.Dot ? 1 : Length(centre) > 0 ? Dot(query, centre) / Dot(centre, centre) : 0;
            double[] rest = Minus(query, centre, share);
            Assert.Equal(rows.Length, all.Of(i).DistinctBy(each => each.Row).Count());
            foreach ((long row, double distance) in all.Of(i))
            {
                double length = Length(placed[row]), product = Dot(Length(rows[row]) == 0 ? placed[row] : decoded[row], rest);
                double size = Math.Max(length, Length(decoded[row])), square = (length * length) + Dot(rest, rest) - (2 * product);
                (double expected, double actual, double allowed) = metric == Metric.Dot
                    ? (product + (share * Dot(placed[row], centre)) + Dot(query, centre), distance, 2e-3 * size * Length(query))
                    : (Math.Max(0, square), metric == Metric.L2 ? distance * distance : 2 * distance, 2e-3 * size * (size + Length(rest)));
                expected = metric != Metric.Cosine ? expected : Length(query) == 0 || Length(rows[row]) == 0 ? 2 : Math.Min(4, expected);
                if (!(Math.Abs(expected - actual) <= allowed
                    + (1e-12 * (Math.Abs(expected) + Dot(centre, centre) + (Length(query) * Length(centre))))))
                {
                    Assert.Fail($"{context}: row {row} is at {actual} from query {i}, not {expected}.");
                }
            }

            double last = all.Distances(i)[best.Top - 1];
            Assert.Subset(all.Of(i).ToHashSet(), best.Of(i).ToHashSet());
            int lost =
                best.Of(i).Count(each => (metric == Metric.Dot ? last - each.Distance : each.Distance - last) > 1e-6 * Math.Abs(last));
            missed += lost;
        }

        return missed;
    }
}
