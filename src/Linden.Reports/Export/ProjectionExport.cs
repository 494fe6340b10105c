using System.IO.Compression;

namespace Linden.Reports;

/// <summary>Writes a map as a plain matrix, for programs that do not have Linden.</summary>
public static class ProjectionExport
{
    /// <summary>Writes the map's matrix to a file, whole or not at all.</summary>
    /// <param name="projection">The map.</param>
    /// <param name="path">The file. It is compressed if its name ends in .gz.</param>
    /// <param name="format">By default, the one that the name tells: .npy or .onnx.</param>
    /// <param name="doublePrecision">Whether to write float64. By default, only for a fitted map checked in float64.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">No format is given, and the name tells none.</exception>
    /// <exception cref="NotSupportedException">The matrix is too large. Nothing has been written.</exception>
    public static void Export(
        this Projection projection,
        string path,
        ExportFormat? format = null,
        bool? doublePrecision = null,
        int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ExportFormat kind = format ?? MatrixFile.FormatOf(path)
            ?? throw new ArgumentException($"{path} ends in neither .npy nor .onnx. Rename it, or give the format.", nameof(path));
        AtomicFile.Write(path, file =>
        {
            using Stream? gzip = MatrixFile.IsGzipName(path) ? new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true) : null;
            projection.Export(gzip ?? file, kind, doublePrecision, threads, cancellationToken);
        });
    }

    /// <summary>Writes the map's matrix to a stream, which need not seek and is left open.</summary>
    /// <param name="projection">The map.</param>
    /// <param name="stream">Where to write.</param>
    /// <param name="format">The kind of file.</param>
    /// <param name="doublePrecision">Whether to write float64. By default, only for a fitted map checked in float64.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="NotSupportedException">The matrix is too large. Nothing has been written.</exception>
    public static void Export(
        this Projection projection,
        Stream stream,
        ExportFormat format,
        bool? doublePrecision = null,
        int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(projection);
        ArgumentNullException.ThrowIfNull(stream);
        if (format == ExportFormat.Npy && !projection.Output.IsPlain)
        {
            throw new NotSupportedException("A bare matrix cannot normalise or round, as this map does. Export an ONNX model, "
                + "or the map without its output form.");
        }

        new MatrixFile(projection, format, doublePrecision, "This map's")
            .Write(stream.Write, Workers.Resolve(threads), _ => cancellationToken.ThrowIfCancellationRequested());
    }
}
