using System.Text.RegularExpressions;
using Linden.Formats;

namespace Linden.Fuzz;

/// <summary>A file or a folder of vectors: read under various options, described, and projected with its side columns.</summary>
internal sealed class VectorsTarget : ITarget
{
    // A sparse matrix may truly have any number of empty rows, and any width.
    private const int MaxRows = 100_000, MaxWidth = 1 << 16, RawWidth = 4;

    private readonly string path, outputs;
    private readonly ReadOptions[] readings;

    public VectorsTarget(string path, string outputs)
    {
        (this.path, this.outputs) = (path, outputs);
        string? format = null, refusal = Refusal(new(), ref format);

        // A refusal that asks for a choice lists what there is to choose from.
        ReadOptions[] choices = refusal is null ? [new()] :
        [
            new() { InputDimension = RawWidth },
            .. Regex.Matches(refusal, "'([^' ]+)'").Select(name => new ReadOptions { Columns = [name.Groups[1].Value] }),
        ];
        readings = Array.FindAll(choices, each => Refusal(each, ref format) is null) is [_, ..] some ? some : [new()];
        Name = Directory.Exists(path) ? "folder" : format ?? "refused when sound";
    }

    public string Name { get; }

    public bool Use(Random random, Judge judge)
    {
        ReadOptions options = random.Pick(readings) with
        {
            Threads = 1,
            Transpose = random.Next(8) == 0,
            SkipBadRows = random.Next(4) == 0,
            HeaderLine = random.Next(20) == 0 ? random.Next(4) : null,
        };
        string how = string.Concat(
            options.Columns.Count > 0 ? $" --column {options.Columns[0]}" : "", options.Transpose ? " --transpose" : "",
            options.SkipBadRows ? " --skip-bad-rows" : "", options.HeaderLine is { } line ? $" --header {line}" : "");
        bool isSmall = false, isRead = judge.Try("read" + how, () => isSmall = Read(options));
        string output = Jobs.AnyOutput(outputs, random);
        if (isSmall && random.Next(2) == 0)
        {
            judge.Try("info" + how, () => Jobs.Show(VectorFiles.Info(path, new() { Threads = 1, Input = options })));
            var projecting = new ProjectFileOptions { Threads = 1, Input = options, OutputDimension = 1, Method = ProjectionMethod.Sparse };
            void Project() => Jobs.Show(VectorFiles.Project(path, output, projecting), output);
            judge.Try($"project{how} -o {output}", Project, hasOtherInputs: true);
        }

        return isRead;
    }

    private string? Refusal(ReadOptions options, ref string? format)
    {
        try
        {
            using VectorReader reader = VectorReader.Open(path, options);
            format = reader.Format;
            return null;
        }
        catch (Exception refusal) when (refusal is InvalidDataException or NotSupportedException)
        {
            return refusal.Message;
        }
    }

    /// <summary>Returns whether the file is small enough for whole jobs.</summary>
    private bool Read(ReadOptions options)
    {
        using VectorReader reader = VectorReader.Open(path, options);
        if (reader.Rows > MaxRows && options.SkipBadRows)
        {
            return false;
        }

        var batch = new Batch<double>();
        (long width, long rows) = (reader.InputDimension, 0);
        while (rows < MaxRows && reader.ReadAsStored(batch, (int)Math.Clamp(MaxWidth / width, 1, 1000)))
        {
            Judge.Require(batch.FirstRow == rows && batch.InputDimension == width, "batches follow one another");
            Judge.Require((batch.IsSparse ? batch.Sparse.Values : batch.Values).ToArray().All(double.IsFinite), "every value is finite");
            Judge.Require(!batch.IsSparse || !batch.Sparse.Columns.ContainsAnyExceptInRange(0, width - 1), "columns lie within the width");
            for (int row = 0; row < batch.Rows; row++, rows++)
            {
                batch.GetId(row);
            }
        }

        Judge.Require(rows >= MaxRows || rows == (reader.Rows ?? rows), "a file has the rows that it states");
        Judge.Require(reader.Remarks.All(remark => remark.Length > 0), "remarks have words");
        return rows < MaxRows && width <= MaxWidth;
    }
}
