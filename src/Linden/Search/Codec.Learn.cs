namespace Linden;

/// <content>Making a codec from data, and keeping one.</content>
public sealed partial class Codec
{
    /// <summary>
    /// Makes the codec that suits some rows, from a sample of them. Unless the options choose, a trial picks learnt or random codes,
    /// by which estimates near rows' distances better. Naming a rotation chooses random codes.
    /// </summary>
    /// <param name="rows">Dense or sparse rows.</param>
    /// <param name="bytes">The size of one row's code.</param>
    /// <param name="options">The metric, the kind of codes and the seed.</param>
    /// <exception cref="ArgumentException">The width or the size is out of range, or a sampled row cannot be coded.</exception>
    public static Codec Learn(RowSource rows, int bytes, CodecOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int width = Check(rows.Width, bytes, options ??= new());
        if (options is { Codes: CodeKind.Learnt, Method: not null })
        {
            throw new ArgumentException("A method is the rotation of random codes, so it cannot go with learnt ones.");
        }

        bool mayLearn = options.Method is null && rows.Rows >= CodeTrial.MinRows && CodeLearner.Serves(width, bytes);
        if (options.Codes == CodeKind.Random || (options.Codes is null && !mayLearn))
        {
            return Create(width, bytes, options);
        }

        CodeLearner.Require(rows, bytes);
        Codec learnt = Learnt(rows, bytes, options);
        options.AfterStep?.Invoke();
        return options.Codes is null ? new CodeTrial(rows, options).Better(Create(width, bytes, options), learnt) : learnt;
    }

    /// <summary>Reads the codec of a .linden file, and none of its rows.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or comes from a newer version.</exception>
    public static Codec Load(string path)
    {
        using CodeFile file = CodeFile.Open(path);
        return new Codec(file.Book);
    }

    /// <summary>Writes a .linden file with this codec and no rows, whole or not at all.</summary>
    /// <param name="path">The file.</param>
    public void Save(string path)
    {
        using var empty = new CodeIndex(this);
        empty.Save(path);
    }

    private static Codec Learnt(RowSource rows, int bytes, CodecOptions options)
    {
        var learner = new CodeLearner(rows, bytes, options);
        options.AfterStep?.Invoke();
        return new Codec(learner.Book(bytes, null));
    }
}
