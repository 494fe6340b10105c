using System.Text.Json;

namespace Linden.Cli.Tests;

/// <summary>A new user's natural mistakes are named, and never give a wrong number in silence.</summary>
public sealed class MistakeTests : CommandTest
{
    public MistakeTests() => Put("in.npy", Npy.Random(50, 64));

    [Theory]
    [InlineData("A,B,A,C\n1,2,3,4.5\n", "C,A,B,A\n4.5,3,2,1\n", "A,x,B,A,C\n1,9,2,3,4.5\n", "")]
    [InlineData("A,B,C\n1,2,3.5\n", "A,B,C,A\n7,2,3.5,1\n", "C,x,x,A,B\n3.5,9,9,1,2\n", "")]
    [InlineData("gene,s\nA,1\nB,2\nA,3.5\n", "gene,s\nB,2\nA,3.5\nA,1\n", "gene,s\nA,1\nx,9\nB,2\nA,3.5\n", "--transpose")]
    public void RepeatedNamesAreMatchedOnlyInTheirFirstOrder(string first, string ambiguous, string clear, string options)
    {
        File.WriteAllText(Shell["first.csv"], first);
        File.WriteAllText(Shell["ambiguous.csv"], ambiguous);
        File.WriteAllText(Shell["clear.csv"], clear);
        Shell.Linden($"project first.csv -o a.npy --dim 2 --recipe map.json {options}").Succeeded();

        Shell.Linden("project ambiguous.csv -o b.npy --using map.json").Refused("'A'", "cannot be told apart");
        Shell.Linden($"search first.csv ambiguous.csv -o b.npy {options}").Refused("'A'", "cannot be told apart");
        Shell.Linden("project clear.csv -o b.npy --using map.json").Succeeded();
        Assert.Equal(Get("a.npy"), Get("b.npy"));
    }

    [Fact]
    public void AGeneTableIsHelpedTheRightWayRound()
    {
        static string Gene(int i) => $"g{i},{i % 7}.5,{i % 5},{i % 3}\n";
        File.WriteAllText(Shell["genes.csv"], "gene,ann,bob,cy\n" + string.Concat(Enumerable.Range(0, 40).Select(Gene)));
        Shell.Linden("project genes.csv -o a.csv --eps 0.3").Refused("give --transpose");

        string summary = Shell.Linden("project genes.csv -o a.csv --dim 8 --transpose --recipe map.json").Succeeded().Output;
        Assert.Contains("The vectors are 3 columns, 'ann' to 'cy'.", summary);
        Assert.Contains("the dimensions are named by 'gene'", summary);

        File.WriteAllText(Shell["rows.csv"], "sample,g0,g1\ndee,1.5,2\n");
        Shell.Linden("project rows.csv -o b.csv --using map.json").Refused("--transpose false");
        File.WriteAllText(Shell["holes.csv"], File.ReadAllText(Shell["genes.csv"]).Replace("g9,2.5", "g9,NA"));
        Shell.Linden("project holes.csv -o b.csv --using map.json --skip-bad-rows").Refused("'g9'", "cannot be skipped");
    }

    [Fact]
    public void VerifyNoticesFilesThatDoNotBelongTogether()
    {
        Shell.Linden("project in.npy -o a.npy --dim 16").Succeeded();
        Shell.Linden("project in.npy -o b.npy --dim 16 --seed 1").Succeeded();
        Assert.Empty(Shell.Linden("verify in.npy a.npy --using a.npy.linden.json").Succeeded().Error);
        Assert.Contains("does not give", Shell.Linden("verify in.npy b.npy --using a.npy.linden.json --report r.html").Succeeded().Error);
        Assert.DoesNotContain("hadamard", File.ReadAllText(Shell["r.html"]));
        Assert.Contains("name it first", Shell.Linden("verify a.npy in.npy").Succeeded().Error);

        File.WriteAllText(Shell["x.csv"], "id,a,b\nann,1.5,2\nbob,3,4\ncy,5,7\n");
        File.WriteAllText(Shell["y.csv"], "id,a,b\nann,1.5,2\ncy,5,7\nbob,3,4\n");
        Assert.Contains("Row 1 has the id 'bob' in x.csv, but 'cy' in y.csv", Shell.Linden("verify x.csv y.csv").Succeeded().Error);
        Assert.Empty(Shell.Linden("verify x.csv x.csv").Succeeded().Error);
    }

    [Theory]
    [InlineData("fit in.npy --eps 0.5 -o keep.parquet")]
    [InlineData("project in.npy -o a.npy --dim 8 --recipe keep.parquet")]
    [InlineData("verify in.npy in.npy --report keep.parquet")]
    public void TextIsNotWrittenUnderANameForVectors(string line)
    {
        Put("keep.parquet", [1, 2, 3]);
        Shell.Linden(line).Refused("keep.parquet is a name for vectors");
        Assert.Equal([1, 2, 3], Get("keep.parquet"));
    }

    [Fact]
    public void AnOutputInThePlaceOfItsInputOrItsRecipeIsNamed()
    {
        Shell.Linden("project in.npy -o small.npy --dim 16").Succeeded();
        Shell.Linden("project small.npy -o a.npy --using small.npy.linden.json").Refused("projected already");
        Shell.Linden("project in.npy -o a.npy --using small.npy").Refused("Its recipe is small.npy.linden.json.");
        Shell.Linden("project in.npy -o a.npy --using small.npy.linden.json --dim 16").Refused("--dim cannot go with --using");
    }

    [Theory]
    [InlineData(0.99999996, 1.0000000447, "between 0.99999996 and 1.000000045")]
    [InlineData(0.99512, 1.00123, "between 0.9951 and 1.0013")]
    [InlineData(0.8123, 1.191, "between 0.812 and 1.2")]
    public void ARangeNearOneKeepsItsDigits(double min, double max, string shown) =>
        Assert.Contains(shown, FitWording.Range(new RatioRange(min, max)));

    [Fact]
    public void QueriesThatWereNotProjectedAreSentToTheRecipe()
    {
        Shell.Linden("project in.npy -o small.npy --dim 16").Succeeded();
        Shell.Linden("search small.npy in.npy").Refused("project the queries too", "small.npy.linden.json");
        Assert.DoesNotContain("--using", Shell.Linden("search in.npy small.npy").Error);
    }

    [Fact]
    public void AppendedCodesAreVerifiedWithAFolder()
    {
        Directory.CreateDirectory(Shell["all"]);
        Put("all/1.npy", Get("in.npy"));
        Assert.Contains("1 npy file, '1.npy'.", Shell.Linden("info all").Succeeded().Output);
        Put("all/2.npy", Npy.Random(20, 64));
        Shell.Linden("compress all/1.npy -o codes.linden --bits 4").Succeeded();
        Assert.Contains("folder", Shell.Linden("compress all/2.npy -o codes.linden --append").Succeeded().Output);
        Shell.Linden("verify in.npy codes.linden").Refused("appended", "folder");
        Assert.Equal(0, Shell.Linden("verify all codes.linden --json").Json.Number("mismatched_rows"));
    }

    [Theory]
    [InlineData("MT-*", 1, 1)]
    [InlineData("E3,MT-CO1", 1, 3)]
    [InlineData("E1", 2, 3)]
    public void GenesAreSetAsideByIdOrSymbolAndTheirEntriesNotCounted(string genes, int width, int entries)
    {
        Directory.CreateDirectory(Shell["cells"]);
        File.WriteAllText(Shell["cells/barcodes.tsv"], "a\nb\nc\n");
        File.WriteAllText(Shell["cells/genes.tsv"], "E1\tMT-ND1\nE2\tMT-CO1\nE3\tACTB\n");
        File.WriteAllText(
            Shell["cells/matrix.mtx"],
            "%%MatrixMarket matrix coordinate integer general\n3 3 6\n1 1 4\n1 2 5\n1 3 6\n2 1 7\n2 3 8\n3 2 9\n");
        JsonElement info = Shell.Linden($"info cells --other-column {genes} --json").Json;
        Assert.Equal((3, width, entries), (info.Number("rows"), info.Number("dim"), info.Number("entries")));
        Shell.Linden("info cells --other-column RP*").Refused("'RP*'", "'E1'");
    }
}
