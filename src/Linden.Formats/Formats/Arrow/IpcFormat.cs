namespace Linden.Formats;

/// <summary>Arrow IPC's entry in the list of formats. It names no type of the library, so that loads only when needed.</summary>
internal static class IpcFormat
{
    public const string Name = "arrow", StreamEnding = ".arrows";

    public static FileFormat Descriptor => new(Name, [".arrow", StreamEnding, ".feather", ".ipc"], Recognises, Open)
    {
        HasColumns = true,
        TakesNarrow = true,
        IsStream = head => !head.StartsWith(Signature),
        SideSupport = SideSupport.Typed,
        Create = (file, dimension, options) => IpcWriter.Create(file, dimension, options),
    };

    public static ReadOnlySpan<byte> Signature => "ARROW1"u8;

    public static ReadOnlySpan<byte> OldFeatherSignature => "FEA1\0\0\0\0"u8;

    // A stream starts with a marker, a length that is a multiple of 8, and the small offset of the message's root.
    private static bool Recognises(ReadOnlySpan<byte> head) =>
        head.StartsWith("ARROW1\0\0"u8) || head.StartsWith(OldFeatherSignature)
        || (head is [0xFF, 0xFF, 0xFF, 0xFF, byte length, _, _, < 8, > 0, 0, 0, 0, ..] && length % 8 == 0);

    private static VectorReader Open(Source source, ReadOptions options) => IpcTable.Open(source, options);
}
