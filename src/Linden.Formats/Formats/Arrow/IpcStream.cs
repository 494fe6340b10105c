using System.Buffers.Binary;

namespace Linden.Formats;

/// <summary>Passes a source's IPC messages to the library once checked, since it takes some cuts for the end.</summary>
internal sealed class IpcStream(Source source) : SpanStream
{
    private const int Continuation = -1;

    private readonly Dictionary<long, int> views = [];
    private ReadOnlyMemory<byte> header;
    private long bodyLeft;

    /// <summary>Whether the stream stopped between two messages, without its end marker.</summary>
    public bool LacksEnd { get; private set; }

    /// <summary>Where the present message ends. The library makes room for its body before it reads any of it.</summary>
    public long MessageEnd => source.Position + bodyLeft;

    /// <summary>Reads a message's metadata; null at the end of the stream.</summary>
    public static byte[]? ReadMetadata(Func<Span<byte>, int> read, Int128 maxLength, out bool lacksEnd)
    {
        Span<byte> word = stackalloc byte[sizeof(int)];
        int count = read(word);
        lacksEnd = count == 0;
        if (count == word.Length && BinaryPrimitives.ReadInt32LittleEndian(word) == Continuation)
        {
            count = read(word);
        }

        int length = lacksEnd ? 0 : count == word.Length ? BinaryPrimitives.ReadInt32LittleEndian(word) : throw Cut();
        byte[] metadata = (uint)length > IpcMessage.MaxLength ? throw new InvalidDataException("A message's length is out of range.")
            : length > maxLength ? throw Cut()
            : GC.AllocateUninitializedArray<byte>(length);
        return length == 0 ? null : read(metadata) == length ? metadata : throw Cut();
    }

    public static InvalidDataException Cut() => new("It ends inside a message.");

    public override int Read(Span<byte> buffer)
    {
        if (header.IsEmpty && bodyLeft == 0 && !buffer.IsEmpty && !NextMessage())
        {
            return 0;
        }

        int count = (int)Math.Min(buffer.Length, header.IsEmpty ? bodyLeft : header.Length);
        if (header.IsEmpty)
        {
            bodyLeft -= count;
            return source.Read(buffer[..count]) == count ? count : throw Cut();
        }

        header.Span[..count].CopyTo(buffer);
        header = header[count..];
        return count;
    }

    private bool NextMessage()
    {
        bool isFirst = source.Position == 0;
        if (ReadMetadata(source.Read, source.MaxLength, out bool lacksEnd) is not { } metadata)
        {
            LacksEnd = lacksEnd;
            return !isFirst && source.Read(stackalloc byte[1]) == 0
                ? false
                : throw new InvalidDataException("More follows the marker of its end.");
        }

        var message = new IpcMessage(metadata);
        if (isFirst)
        {
            message.CheckSchema(views);
        }

        message.CheckBatch(views);
        bodyLeft = message.BodyLength <= source.MaxLength ? message.BodyLength : throw Cut();
        header = (byte[])[.. BitConverter.GetBytes(metadata.Length), .. metadata];
        return true;
    }
}
