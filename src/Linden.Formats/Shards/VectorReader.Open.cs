namespace Linden.Formats;

// Apart from the rest of the class, which the formats build on, because a path may name any format or a folder of shards.
public abstract partial class VectorReader
{
    /// <summary>Opens a file, compressed or not; a folder of shards, in name order; or standard input for "-".</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">What the file cannot say about itself.</param>
    /// <exception cref="FileNotFoundException">There is no such file.</exception>
    /// <exception cref="InvalidDataException">The file is damaged or ambiguous, or has no vectors in a known format.</exception>
    /// <exception cref="NotSupportedException"><see cref="ReadOptions.Format"/> is not one that Linden reads.</exception>
    public static VectorReader Open(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        options ??= new ReadOptions();
        if (path == FileIdentity.Standard || !Directory.Exists(path))
        {
            return Opener.OpenFile(path, options);
        }

        if (FileFormats.ForFolder(path, options) is { } format)
        {
            return Opener.Open(Source.OfFolder(path), options, format);
        }

        var survey = ShardSurvey.Of(path, options);
        return new ShardReader(path, survey) { IsTransposed = options.Transpose, Notices = survey.First.Notices };
    }
}
