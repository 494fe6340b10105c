using static System.FormattableString;

namespace Linden.Reports;

/// <summary>An exported map. In both formats it is a header, then the matrix's numbers in C order.</summary>
internal sealed class MatrixFile
{
    // Most maps generate all their columns again for each band, so the time grows as the square of the size.
    private const long MaxEntries = 1L << 30;

    // One row fills a band.
    private const long MaxColumns = 1 << 26;

    private readonly Projection map;
    private readonly byte[] header;

    /// <summary>Refuses a matrix that is too large, in a message that starts with <paramref name="whose"/>.</summary>
    public MatrixFile(Projection map, ExportFormat format, bool? float64, string whose)
    {
        (this.map, IsFloat64) = (map.Linear, float64 ?? map.Evidence is { CheckedInFloat64: true });
        if (format == ExportFormat.Onnx && !IsFloat64 && map.Output.Scale is { } scale && !float.IsNormal((float)scale))
        {
            throw new NotSupportedException(Invariant($"{whose} int8 scale of {scale:G3} is beyond float32. Export it in float64."));
        }

        NotSupportedException TooLarge(FormattableString reason) => new(
            Invariant($"{whose} matrix of {map.OutputDimension:N0} × {map.InputDimension:N0} {Invariant(reason)}. ")
            + "'linden project --using' applies the map without a matrix.");

        if (map.InputDimension > MaxColumns)
        {
            throw TooLarge($"is past the limit of {MaxColumns:N0} columns");
        }

        int size = IsFloat64 ? sizeof(double) : sizeof(float);
        long entries = map.InputDimension * map.OutputDimension, bytes = entries * size;
        header = format switch
        {
            ExportFormat.Npy => NpyPreamble.Of('f', size, map.OutputDimension, map.InputDimension),
            ExportFormat.Onnx => OnnxModel.Header(map, IsFloat64, bytes),
            _ => throw new ArgumentOutOfRangeException(nameof(format), $"{(int)format} is not an export format."),
        };
        if (format == ExportFormat.Onnx && header.Length + bytes > OnnxModel.MaxBytes)
        {
            throw TooLarge($"makes a model of {header.Length + bytes:N0} bytes, past ONNX's limit of 2 GB ({OnnxModel.MaxBytes:N0})");
        }

        if (entries > MaxEntries)
        {
            throw TooLarge($"is past the limit of {MaxEntries:N0} entries");
        }
    }

    public bool IsFloat64 { get; }

    public static bool IsGzipName(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static ExportFormat? FormatOf(string path) => Path.GetExtension(IsGzipName(path) ? path[..^3] : path).ToLowerInvariant() switch
    {
        ".npy" => ExportFormat.Npy,
        ".onnx" => ExportFormat.Onnx,
        _ => null,
    };

    /// <summary>Appends the whole file. Any thread may call <paramref name="advance"/> with the entries that it has made.</summary>
    public void Write(Action<ReadOnlySpan<byte>> append, int threads, Action<long> advance)
    {
        append(header);
        if (IsFloat64)
        {
            MatrixBands.Write<double>(map, append, threads, advance);
        }
        else
        {
            MatrixBands.Write<float>(map, append, threads, advance);
        }
    }
}
