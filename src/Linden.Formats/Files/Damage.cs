namespace Linden.Formats;

/// <summary>Turns what a library throws for a damaged file, which may be an exception of any type, into a refusal's words.</summary>
internal static class Damage
{
    private const int MaxCauseLength = 300;

    /// <summary>Whether the data is to blame, and not the disk, the memory, the installation or the user.</summary>
    public static bool Explains(Exception error) => error is EndOfStreamException
        or not (IOException or UnauthorizedAccessException or OutOfMemoryException or ObjectDisposedException or DllNotFoundException
            or TypeInitializationException or OperationCanceledException);

    /// <summary>Whether this is a refusal of the source already.</summary>
    public static bool IsRefusal(Source source, Exception error) =>
        error is InvalidDataException && error.Message.StartsWith(source.Name, StringComparison.Ordinal);

    /// <summary>A sentence on the fault. The runtime's own speak of the library's variables, and say nothing of the file.</summary>
    public static string Cause(Exception error) => error.GetBaseException() switch
    {
        InsufficientExecutionStackException => "Its addresses lead in a circle.",
        IndexOutOfRangeException or ArgumentException or ArithmeticException or OutOfMemoryException =>
            "A length, a count or an address in it is out of range.",
        NullReferenceException or KeyNotFoundException or InvalidCastException or InvalidOperationException =>
            "A part of it is missing, or is of the wrong kind.",
        var other => string.Concat(other.Message.Take(MaxCauseLength).Select(each => char.IsControl(each) ? ' ' : each)),
    };
}
