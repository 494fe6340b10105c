using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;

namespace Linden.Fuzz;

/// <summary>Damages samples again and again, uses each result, and keeps the first input that shows each fault.</summary>
internal sealed class Campaign(string folder, int rounds, int seed)
{
    private readonly SortedDictionary<string, (int Inputs, int Read)> tally = [];
    private readonly HashSet<string> faults = [];
    private readonly Judge judge = new(folder);

    public int Faults => faults.Count;

    public void Run(string sample)
    {
        string path = Path.Combine(folder, "in", Path.GetFileName(sample));
        Copy(sample, path);
        string[] files = Directory.Exists(path) ? [.. Directory.GetFiles(path, "*", SearchOption.AllDirectories).Order()] : [path];
        ITarget target = ITarget.For(path, Directory.CreateDirectory(Path.Combine(folder, "out")).FullName);
        ulong stream = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(sample)), seed);
        for (int round = 0; round < rounds; round++)
        {
            var random = new Random((int)XxHash3.HashToUInt64(BitConverter.GetBytes(round), (long)stream));
            string file = random.Pick(files);
            byte[] sound = File.ReadAllBytes(file);
            Replace(file, Mutator.Mutate(sound, random));
            bool isRead = judge.Run(() => target.Use(random, judge), out List<string> found);
            foreach (string fault in found.Where(fault => faults.Add(target.Name + KindOf(fault))))
            {
                string kept = Path.Combine(folder, $"fault-{Faults}", Path.GetFileName(path));
                Copy(path, kept);
                Console.WriteLine($"FAULT {kept} (round {round}): {fault}");
            }

            (int inputs, int read) = tally.GetValueOrDefault(target.Name);
            tally[target.Name] = (inputs + 1, read + (isRead ? 1 : 0));
            Replace(file, sound);
        }

        if (Judge.MemoryFault() is { } excess && faults.Add(excess))
        {
            Console.WriteLine($"FAULT {sample}: {excess}");
        }

        Directory.Delete(Path.Combine(folder, "in"), recursive: true);
    }

    public void Report()
    {
        foreach ((string name, (int inputs, int read)) in tally)
        {
            Console.WriteLine($"{name}: {inputs} inputs, {read} read, {inputs - read} refused");
        }

        Console.WriteLine($"Results: {string.Join(", ", judge.Results.Select(each => $"{each.Value} {each.Key}"))}");
    }

    /// <summary>A fault without its use, paths, quotations and numbers.</summary>
    private static string KindOf(string fault) => Regex.Replace(fault, @"^[^:]*|/\S*|'[^']*'|[-\d,]+", "");

    // Some file systems flush a file that is emptied and written again.
    private static void Replace(string file, byte[] bytes)
    {
        File.Delete(file);
        File.WriteAllBytes(file, bytes);
    }

    private static void Copy(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(to)!);
        if (File.Exists(from))
        {
            File.WriteAllBytes(to, File.ReadAllBytes(from));
            return;
        }

        Array.ForEach(Directory.GetFileSystemEntries(from), entry => Copy(entry, Path.Combine(to, Path.GetFileName(entry))));
    }
}
