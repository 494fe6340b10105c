using System.Diagnostics;
using Linden;
using Linden.Bench;

// Linden's side of bench/run. It stays alive between turns, and answers each line of input with one line:
//   kernel                   the instruction set in use
//   add KIND NAME=VALUE...   sets a case up, and answers its number
//   run NUMBER               runs that case once, and answers the seconds
//   clear                    forgets every case
// An answer that starts with "error " is a refusal.
var kinds = new Dictionary<string, Func<Settings, Action>>
{
    ["project"] = ProjectionCases.Batch,
    ["row"] = ProjectionCases.RowByRow,
    ["create"] = ProjectionCases.Create,
    ["sparse"] = SparseCases.CreateAndProject,
    ["sparse-images"] = SparseCases.SaveImages,
    ["search-build"] = SearchCases.Build,
    ["search"] = SearchCases.Batch,
    ["search-lone"] = SearchCases.OneAtATime,
    ["search-sparse"] = SearchCases.Sparse,
    ["code-search"] = CodeCases.Search,
    ["learn"] = CodeCases.Learn,
    ["encode"] = CodeCases.Encode,
    ["decode"] = CodeCases.Decode,
    ["scan"] = CodeCases.Scan,
    ["peak"] = PeakCases.Steps,
    ["read"] = MemoryCases.Read,
    ["parquet-write"] = ParquetCases.Write,
    ["parquet-arrow"] = ParquetCases.ReadArrow,
    ["parquet-levels"] = ParquetCases.ReadLevels,
};
var cases = new List<Action>();

while (Console.ReadLine() is { } line)
{
    try
    {
        Console.WriteLine(Answer(line.Split(' ')));
    }
    catch (Exception error) when (error is ArgumentException or KeyNotFoundException or OverflowException or FormatException)
    {
        Console.WriteLine($"error {error.Message.ReplaceLineEndings(" ")}");
    }
}

string Answer(string[] words)
{
    switch (words)
    {
        case ["kernel"]:
            return Projection.Kernel;
        case ["add", string kind, .. string[] settings]:
            cases.Add(kinds[kind](new Settings(settings)));
            return $"{cases.Count - 1}";
        case ["run", string number]:
            Action work = cases[int.Parse(number, provider: null)];
            long start = Stopwatch.GetTimestamp();
            work();
            return $"{Stopwatch.GetElapsedTime(start).TotalSeconds}";
        case ["clear"]:
            cases.Clear();
            SearchCases.Forget();
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return "cleared";
        default:
            throw new ArgumentException($"'{string.Join(' ', words)}' is not a request.");
    }
}
