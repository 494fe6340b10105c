using Linden.Formats;

namespace Linden.Cli.Tests;

public sealed class ColumnChoiceTests
{
    private static readonly Source Table = Source.OfFolder("table");

    [Theory]
    [InlineData("id:i a:f b:f label:i", "a b", "id")]
    [InlineData("Price:f userId:i e0:f e1:f e2:f e3:f", "e0 e1 e2 e3", "userId")]
    [InlineData(":c 0:f 1:f 2:f", "0 1 2", "")]
    [InlineData("x:f y:f z:f", "x y z", null)]
    [InlineData("a:f b:f y:i", "a b", null)]
    [InlineData("sample:t TP53:f IDS:f KRT1:f KRT2:f KRT3:f ACTB:f class:t", "TP53 IDS KRT1 KRT2 KRT3 ACTB", "sample")]
    [InlineData("t0:f t1:f t2:f t3:f i0:f i1:f i2:f", "t0 t1 t2 t3 i0 i1 i2", null)]
    [InlineData("a:f b:f c:f d:f Diagnosis:i", "a b c d", null)]
    [InlineData("a:i b:i c:i d:i", "a b c d", null)]
    [InlineData("no:c a:i b:i", "a b", "no")]
    [InlineData("Id:c Price:f Name:t Embedding:v", "Embedding", "Id")]
    [InlineData("token_ids:v embedding:v", "embedding", null)]
    [InlineData("age:f weight:f height:f dim_0:f", "dim_0", "age")]
    public void IdsAndLabelsAreNoDimensions(string table, string vector, string? id)
    {
        ColumnChoice choice = Choose(table, new ReadOptions());
        Assert.Equal(vector, string.Join(' ', choice.Layout.NamedColumns));
        Assert.Equal(id, choice.Layout.IdColumn is { } column ? choice.Layout.Side[column].Name : null);
    }

    [Theory]
    [InlineData("c,a", "c a")]
    [InlineData("b..e_1", "b c e_0 e_1")]
    [InlineData("c..", "c e_0 e_1")]
    [InlineData("2..3", "b c")]
    [InlineData("e_*", "e_0 e_1")]
    public void OptionsSelectByNameRangePositionAndPattern(string option, string vector) => Assert.Equal(
        vector, string.Join(' ', Choose("a:f b:f c:f e_0:f e_1:f", new ReadOptions { Columns = [option] }).Layout.NamedColumns));

    [Fact]
    public void RememberedColumnsAreFoundInAnyOrderOrRefused()
    {
        var options = new ReadOptions { ExpectedColumns = ["a", "b", "a"], ExpectedWidth = 3 };
        Assert.Equal([0, 1, 3], Choose("a:f b:f extra:f a:f", options).Vector);
        Assert.Equal([2, 0], Choose("b:f extra:f a:f", new ReadOptions { ExpectedColumns = ["a", "b"], ExpectedWidth = 2 }).Vector);
        Assert.Contains("told apart", Assert.Throws<InvalidDataException>(() => Choose("b:f a:f a:f", options)).Message);
        Assert.Contains("lacks 1 of the 3", Assert.Throws<InvalidDataException>(() => Choose("b:f a:f c:f", options)).Message);
    }

    [Theory]
    [InlineData("title:v body:v", "--column")]
    [InlineData("title:t body:t", "no column of numbers")]
    [InlineData("v0:f v1:f v2:f tags:v", "may be")]
    public void ADoubtIsRefused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Choose(table, new ReadOptions())).Message);

    private static ColumnChoice Choose(string table, ReadOptions options) => ColumnChoice.Make(
        [.. table.Split(' ').Select(column => new ColumnCandidate(column[..^2], column[^1] switch
        {
            'f' => ColumnContent.Fractions,
            'i' => ColumnContent.Integers,
            'c' => ColumnContent.Counter,
            'v' => ColumnContent.Vectors,
            _ => ColumnContent.Other,
        }))],
        options,
        Table);
}
