using static Linden.Tests.SearchCase;

namespace Linden.Tests;

/// <summary>At an aim of 0.99, more than 22 independent misses in 1,000 neighbours have a chance of 0.0003.</summary>
public sealed class ChangingIndexTests : IDisposable
{
    private const double Least = 0.978;

    private static readonly float[][] Rows = Draw(Count, 1), Queries = Draw(100, 2);

    private readonly string _path = Path.Join(Path.GetTempPath(), $"{Guid.NewGuid():N}.linden");

    public void Dispose() => File.Delete(_path);

    [Theory]
    [InlineData(Metric.L2)]
    [InlineData(Metric.Cosine)]
    [InlineData(Metric.Dot)]
    public void AChangedIndexReachesItsAimAndOpensAsItWasSaved(Metric metric)
    {
        // The seed is not saved, so tuning again would show.
        SearchIndex index = Coded(Rows, new() { Metric = metric, Seed = 5, Recall = 0.995 });
        float[][] more = [.. Draw(30, 3), .. Draw(4000, 4, basis: 7)], all = [.. Rows, .. more];
        float[][] queries = [.. Queries[..50], .. Draw(50, 5, basis: 7)];
        Array.ForEach(more[..30], row => index.Add(Source(row)));
        index.Add(Source(more[30..]));
        Assert.Equal(6677, index.Remove(Enumerable.Range(0, 9000).Select(i => new RowId(3 * i))));
        Assert.Equal((0, 6677, 20_030), (index.Remove([0]), index.RemovedRows, index.Rows));
        Neighbours found = index.Search(Source(queries));
        Assert.InRange(Recall(found, all, queries, metric, row => row % 3 != 0), Least, 1);

        index.Save(_path);
        SearchIndex opened = SearchIndex.Open(_path, Source(all));
        Assert.Equal((index.ToJson(), index.Plan.Codes.Margin), (opened.ToJson(), opened.Plan.Codes.Margin));
        AssertSame(found, opened.Search(Source(queries)));
        Assert.Contains("16,000 rows", Assert.Throws<ArgumentException>(() => SearchIndex.Open(_path, Source(Rows))).Message);
        float[][] moved = [.. more, .. Rows];
        Assert.Contains("not the row", Assert.Throws<ArgumentException>(() => SearchIndex.Open(_path, Source(moved))).Message);
    }

    [Fact]
    public void ASmallIndexGrowsIntoCodesAndKeepsItsRemovals()
    {
        SearchIndex index = SearchIndex.Build(Source(Rows[..5]), null);
        Assert.Equal(1, index.Remove([2, 5]));
        Assert.Equal(4, index.Search(Queries[0]).Top);
        Assert.Throws<ArgumentOutOfRangeException>(() => index.IdOf(5));
        Assert.Throws<ArgumentException>(() => index.Add(Source(Rows[5]), ["a"]));
        index.Add(Source(Rows[5..]));
        Assert.NotNull(index.Bytes);
        float[][] queries = [Rows[2], .. Queries];
        Assert.InRange(Recall(index.Search(Source(queries)), Rows, queries, Metric.L2, row => row != 2), Least, 1);

        // No code can hold this row.
        double[] huge = Array.ConvertAll(Rows[0], x => 1e200 * x);
        index.Add(RowSource.Of<double>(huge, Width));
        Assert.Equal(Count, index.Search(huge).Indices(0)[0]);
        Assert.NotEqual(2, index.Search(Rows[2]).Indices(0)[0]);
    }

    [Fact]
    public async Task SearchesSeeWholeAdditionsWhileAnotherThreadAdds()
    {
        const int Batch = 4, Batches = 50;
        SearchIndex index = Coded(Rows, new());
        float[][] far = [.. Queries[..Batches].Select(row => Array.ConvertAll(row, x => x + 9))];
        Task adding = Task.Run(() => Array.ForEach(far, row => index.Add(Source(Enumerable.Repeat(row, Batch)))));
        await Task.WhenAll([adding, .. Enumerable.Range(0, 3).Select(_ => Task.Run(() =>
        {
            for (bool isLast = false; !isLast;)
            {
                isLast = adding.IsCompleted;
                long before = index.Rows - Count;
                int added = index.Search(far[0], top: Batch * Batches).Indices(0).ToArray().Count(row => row >= Count);
                Assert.InRange(added, before, index.Rows - Count);
                Assert.Equal(0, added % Batch);
            }
        }))]);
        Assert.Equal(Count + (Batch * Batches), index.Rows);
    }
}
