using System.Globalization;
using Linden.Fuzz;

if (args is not [string rounds, string seed, _, ..])
{
    Console.Error.WriteLine("""
        Usage: Linden.Fuzz ROUNDS SEED SAMPLE...
        Damages each sample so many times. A sample is a file or a folder, or "codes", "recipes" or "vectors" for Linden's own.
        """);
    return 2;
}

DirectoryInfo work = Directory.CreateTempSubdirectory("linden-fuzz-");
Console.Error.WriteLine($"After a crash, the input is in {work.FullName}/in.");
var campaign = new Campaign(work.FullName, int.Parse(rounds, CultureInfo.InvariantCulture), int.Parse(seed, CultureInfo.InvariantCulture));
foreach (string sample in args[2..].SelectMany(name => OwnSamples.Expand(name, work)))
{
    campaign.Run(sample);
}

campaign.Report();
if (campaign.Faults == 0)
{
    work.Delete(recursive: true);
}

return campaign.Faults == 0 ? 0 : 1;
