using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>A growing list of entries in a temporary file. Threads may read it at once.</summary>
internal sealed class EntrySpool(Source source) : IDisposable
{
    private readonly FileStream file = TemporaryFiles.CreateSpool();

    public long Count { get; private set; }

    public void Append(ReadOnlySpan<Entry> entries)
    {
        source.WriteSpool(file, MemoryMarshal.AsBytes(entries), Count * Unsafe.SizeOf<Entry>());
        Count += entries.Length;
    }

    public void Read(long first, Span<Entry> entries) =>
        source.ReadAt(file.SafeFileHandle, first * Unsafe.SizeOf<Entry>(), MemoryMarshal.AsBytes(entries));

    public void Dispose() => file.Dispose();
}
