using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using PuppeteerSharp;
using PuppeteerSharp.Media;

namespace Linden.Cli.Tests;

public sealed class ReportBrowserTests(Chromium browser) : IClassFixture<Chromium>
{
    private const string Background = "getComputedStyle(document.body).backgroundColor";

    // The least WCAG contrast of any text on the page, in the plots too, with what lies behind it.
    private const string LeastContrast = """
        (() => {
          const light = colour => colour.match(/[\d.]+/g).slice(0, 3).map(c => c / 255)
            .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
            .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
          const behind = e => getComputedStyle(e).backgroundColor.startsWith('rgba')
            ? behind(e.parentElement) : getComputedStyle(e).backgroundColor;
          const texts = [...document.querySelectorAll('main *')].filter(e => [...e.childNodes].some(n => n.data?.trim()));
          return Math.min(...texts.map(e => {
            const ratio = light(getComputedStyle(e)[e instanceof SVGElement ? 'fill' : 'color']) / light(behind(e));
            return Math.max(ratio, 1 / ratio);
          }));
        })()
        """;

    [SkippableFact]
    public async Task ThePageAsksForNothingButItself()
    {
        var requests = new ConcurrentQueue<string>();
        string html = HtmlReport.Render(ReportCases.Images(0.3));
        await using IPage page = await browser.Open(html, requested: requests.Enqueue);

        Assert.Equal(page.Url, Assert.Single(requests));
        Assert.Equal(3, await Count(page, "svg"));
        Assert.Equal(0, await Count(page, "script, [src], [*|href]"));
        Assert.DoesNotMatch(@"@import|url\((?!#)", html);
        string[] ids = await page.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('[id]')].map(e => e.id)");
        Assert.Equal(ids.Distinct(), ids);
    }

    [SkippableFact]
    public async Task APhoneNeedsNoSidewaysScrollingAndCanReadThePlots()
    {
        string name = new('w', 200);
        VerifyFindings findings = ReportCases.Images(0.3) with { OriginalName = name, IdOf = _ => name };
        await using IPage page = await browser.Open(HtmlReport.Render(findings), width: 360);

        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 300, 360);
        Assert.Equal(1, await page.EvaluateExpressionAsync<int>("""
            Math.max(...[...document.querySelectorAll('td')].map(cell => {
              const number = new Range();
              number.selectNode(cell.firstChild);
              return number.getClientRects().length;
            }))
            """));
        Assert.InRange(
            await page.EvaluateExpressionAsync<double>("""
                Math.min(...[...document.querySelectorAll('svg text')].map(e =>
                  parseFloat(getComputedStyle(e).fontSize) * Math.hypot(e.getScreenCTM().a, e.getScreenCTM().b)))
                """),
            10,
            16);
    }

    [SkippableTheory]
    [InlineData(0.3)]
    [InlineData(0.7)]
    [InlineData(null)]
    public async Task LightAndDarkDifferAndKeepTheirContrast(double? epsilon)
    {
        await using IPage page = await browser.Open(HtmlReport.Render(ReportCases.Images(epsilon)));
        var backgrounds = new HashSet<string>();
        foreach (string scheme in new[] { "light", "dark" })
        {
            await Emulate(page, "screen", scheme);
            Assert.True(backgrounds.Add(await page.EvaluateExpressionAsync<string>(Background)));
            Assert.InRange(await page.EvaluateExpressionAsync<double>(LeastContrast), 4.5, 21);
        }
    }

    [SkippableFact]
    public async Task PrintIsOneWhiteSheetEvenFromADarkScreen()
    {
        await using IPage page = await browser.Open(HtmlReport.Render(ReportCases.Images(0.3)));
        await Emulate(page, "print", "dark");
        string pdf = Encoding.Latin1.GetString(await page.PdfDataAsync(new PdfOptions { Format = PaperFormat.A4 }));

        Assert.StartsWith("%PDF", pdf);
        Assert.Single(Regex.Matches(pdf, @"/Type /Page\b"));
        Assert.Equal("rgb(255, 255, 255)", await page.EvaluateExpressionAsync<string>(Background));
    }

    [SkippableFact]
    public async Task MarkupInANameOrAnIdStaysText()
    {
        const string Name = "</title></svg><em>\"a\" &amp; 'b'</em>.npy", Id = "<em>id</em><!--";
        VerifyFindings findings = ReportCases.Points([0, 0, 1, 3], [0, 5, 1, 3], 0.1);
        findings = findings with { OriginalName = Name, ProjectedName = Name, IdOf = _ => Id };
        await using IPage page = await browser.Open(HtmlReport.Render(findings));

        Assert.Equal(0, await Count(page, "em"));
        Assert.Contains(Name, await page.GetTitleAsync());
        Assert.Equal($"{Name} → {Name}", await Text(page, "h1"));
        Assert.Equal(Id, await Text(page, "td .id"));
        Assert.Contains($"rows 0 ({Id}) and 1 ({Id})", await Text(page, "dl"));
    }

    [SkippableTheory]
    [InlineData(360, "light")]
    [InlineData(1000, "dark")]
    public async Task TheAdviceIsLegibleAndKeepsTextAsText(int width, string scheme)
    {
        const string Name = "</title></svg><em>\"a\" &amp; 'b'</em>.npy";
        var requests = new ConcurrentQueue<string>();
        await using IPage page = await browser.Open(Advised(Name).ToHtml(Name), width, requests.Enqueue);
        await Emulate(page, "screen", scheme);

        Assert.Equal(page.Url, Assert.Single(requests));
        Assert.Equal((0, 2), (await Count(page, "em, script, [src], [*|href]"), await Count(page, "svg")));
        Assert.Equal($"How small can {Name} go?", await Text(page, "h1"));
        Assert.Equal($"linden compress {Name}", await Text(page, "code"));
        Assert.Contains(Name, await Text(page, "footer"));
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 300, width);
        Assert.InRange(await page.EvaluateExpressionAsync<double>(LeastContrast), 4.5, 21);
    }

    [SkippableFact]
    public async Task TheAdviceShowsItsAnswersAndWhatFallsShort()
    {
        await using IPage page = await browser.Open(Advised("x.npy").ToHtml());
        string[] rows = await page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelector('table').rows].slice(1).map(row => [...row.cells].map(cell => cell.textContent).join('|'))");

        Assert.Equal(["learnt codes||128|0.950 ± 0.008", "random map|256|1,024|0.949 ± 0.008 †falls short"], rows);
        Assert.Contains("No narrower vectors", await Text(page, ".verdict.plain"));
        Assert.Contains("128 bytes a row", await Text(page, ".verdict.pass"));
        Assert.Contains("1.3 MB in all", await Text(page, ".verdict.pass"));
        Assert.Contains("sample of 2,000 rows", await Text(page, "footer"));
        Assert.Equal(1 + 5, await Count(page, "details tr"));
    }

    private static Advice Advised(string name)
    {
        static AdvicePoint Codes(int bytes, double recall) => new(AdviceChoice.LearntCodes, bytes, null, recall, 0.004);
        static AdvicePoint Map(int k, double recall) => new(AdviceChoice.RandomMap, 4 * k, k, recall, 0.004) { Sampled = true };

        return new()
        {
            Rows = 10_000,
            SearchedRows = 2000,
            InputDimension = 384,
            InputBytes = 1536,
            Top = 10,
            TargetRecall = 0.95,
            Curves =
            [
                new(AdviceChoice.RandomMap, [Map(64, 0.5), Map(256, 0.949)]),
                new(AdviceChoice.LearntCodes, [Codes(32, 0.7), Codes(128, 0.95), Codes(256, 0.99)]),
            ],
            FewestBytes = new(Codes(128, 0.95), 1_300_000) { Commands = [$"linden compress {name}"] },
            Notes = [$"The queries are rows of {name}."],
        };
    }

    private static async Task Emulate(IPage page, string media, string scheme) => await page.Client.SendAsync(
        "Emulation.setEmulatedMedia", new { media, features = new[] { new { name = "prefers-color-scheme", value = scheme } } });

    private static Task<int> Count(IPage page, string selector) =>
        page.EvaluateFunctionAsync<int>("s => document.querySelectorAll(s).length", selector);

    private static Task<string> Text(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string>("s => document.querySelector(s).textContent", selector);
}
