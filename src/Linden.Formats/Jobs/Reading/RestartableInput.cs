namespace Linden.Formats;

/// <summary>An input that can be read from its first row again. A pipe is copied for that, but only if it will be.</summary>
internal sealed class RestartableInput(string path, ReadOptions reading, Job job) : IDisposable
{
    private Source? pipe;
    private VectorReader? reader;

    /// <summary>Opens the input, and ends the reader that came before.</summary>
    /// <param name="again">Whether another call will follow.</param>
    public VectorReader Open(bool again)
    {
        if (pipe is not null)
        {
            reader!.Release();
            pipe.Rewind();
            return reader = Opener.Open(pipe, reading);
        }

        reader?.Dispose();
        if (!again || Directory.Exists(path) || (path != FileIdentity.Standard && !FileIdentity.IsSpecial(path)))
        {
            return reader = job.Open(path, reading);
        }

        job.Begin("Reading", total: null, "step");
        pipe = Source.Open(path);
        pipe.MakeRewindable();
        return reader = Opener.Open(pipe, reading);
    }

    public void Dispose()
    {
        reader?.Dispose();
        pipe?.Dispose();
    }
}
