using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>What a path really names, once links are followed.</summary>
internal static partial class FileIdentity
{
    /// <summary>The path that stands for standard input or output.</summary>
    public const string Standard = "-";

    private const int TypeMask = 0xF000, RegularType = 0x8000, FolderType = 0x4000;

    public static bool IsStandardOutput(string path) => path is Standard or "/dev/stdout" or "/dev/fd/1";

    /// <summary>Whether the path is a pipe or a device, which must be written to and never replaced.</summary>
    public static bool IsSpecial(string path) =>
        OperatingSystem.IsWindows()
            ? Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal)
            : Stat(path, out Status status) == 0 && (status.Mode & TypeMask) is not (RegularType or FolderType);

    /// <summary>Whether two paths name one ordinary file, which need not exist yet.</summary>
    public static bool AreSame(string first, string second)
    {
        if (OperatingSystem.IsWindows())
        {
            return !IsSpecial(first) && Resolve(first).Equals(Resolve(second), StringComparison.OrdinalIgnoreCase);
        }

        if (Stat(first, out Status a) == 0)
        {
            return Stat(second, out Status b) == 0 && (a.Device, a.Inode) == (b.Device, b.Inode) && !IsSpecial(first);
        }

        (first, second) = (Resolve(first), Resolve(second));
        return Path.GetFileName(first) == Path.GetFileName(second)
            && AreSame(Path.GetDirectoryName(first)!, Path.GetDirectoryName(second)!);
    }

    /// <inheritdoc cref="Links.Resolve"/>
    public static string Resolve(string path) => Links.Resolve(path);

    // .NET folds ".." away before it opens a path, so the file to ask about is the one at the folded path.
    private static int Stat(string path, out Status status) => NativeStat(Path.GetFullPath(path), out status);

    // .NET has no public way to a file's type or inode. Unlike libc's stat, the runtime's own has one layout on every Unix.
    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int NativeStat(string path, out Status status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Status
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(88)]
        public long Device;

        [FieldOffset(104)]
        public long Inode;
    }
}
