namespace Linden.Formats;

/// <summary>The types of number that a base64 vector may hold.</summary>
internal static class Base64Types
{
    public static readonly NumberType Default = Of(NumberKind.Float, 4);

    private static readonly NumberType[] All =
    [
        Default, Of(NumberKind.Float, 2), Of(NumberKind.BFloat, 2), Of(NumberKind.Float, 8), Of(NumberKind.Int, 1), Of(NumberKind.UInt, 1),
    ];

    public static string Names => string.Join(", ", All.Select(type => type.Name));

    public static NumberType Named(string? name) => name is null ? Default
        : Array.FindIndex(All, type => type.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and int found ? All[found]
        : throw new NotSupportedException($"--base64 takes one of {Names}, not '{name}'.");

    private static NumberType Of(NumberKind kind, int size) => new(kind, size, BigEndian: false);
}
