namespace Linden.Formats;

/// <summary>An output as a stream, for libraries. It does not close the file.</summary>
internal sealed class OutputStream(OutputFile file) : SpanStream
{
    public override bool CanRead => false;

    // Arrow's file writer insists on this, but only ever asks for the position.
    public override bool CanSeek => true;

    /// <summary>Why a write failed, which native code would reduce to a message.</summary>
    public IOException? Failure { get; private set; }

    /// <summary>Set to drop what a library writes as it is disposed, so that an abandoned output never looks whole.</summary>
    public bool IsMuted { get; set; }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            if (!IsMuted)
            {
                file.Write(Position, buffer);
            }

            Position += buffer.Length;
        }
        catch (IOException error)
        {
            Failure = error;
            throw;
        }
    }
}
