using System.Runtime.InteropServices;

namespace Linden;

/// <summary>Words a failed write with the name that the user knows, not that of a temporary file.</summary>
internal static class WriteFailure
{
    // .NET reports a file that outgrows its limit (EFBIG) as an argument out of range.
    public static bool Is(Exception error) => error is IOException or ArgumentOutOfRangeException;

    public static IOException Of(string name, Exception error)
    {
        string cause = error is ArgumentOutOfRangeException ? "File too large"
            : error.HResult > 0 ? Marshal.GetPInvokeErrorMessage(error.HResult)
            : error.Message.TrimEnd('.');
        return new IOException($"Could not write {name}: {cause}.", error);
    }
}
