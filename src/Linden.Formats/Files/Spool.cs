using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>
/// Numbers that threads write and read by position. The first stay in memory and the rest go to a temporary file, so
/// their count need not be known beforehand.
/// </summary>
/// <param name="source">The input that they come from, which errors name.</param>
/// <param name="memoryBytes">The most to keep in memory.</param>
internal sealed class Spool<TStored>(Source source, long memoryBytes) : IDisposable
    where TStored : unmanaged, INumberBase<TStored>
{
    private const int MaxRead = 1 << 18;

    private readonly int pageLength = PageLengthFor(memoryBytes);
    private readonly TStored[]?[] pages = new TStored[memoryBytes / Unsafe.SizeOf<TStored>() / PageLengthFor(memoryBytes)][];
    private readonly Lazy<FileStream> file = new(TemporaryFiles.CreateSpool);

    /// <summary>Makes a page of memory, given its length.</summary>
    public Func<int, TStored[]> Allocate { get; init; } = length => GC.AllocateUninitializedArray<TStored>(length);

    private long Resident => (long)pages.Length * pageLength;

    public void Write(long first, ReadOnlySpan<TStored> numbers)
    {
        while (!numbers.IsEmpty && first < Resident)
        {
            Span<TStored> room = InMemory(first, numbers.Length);
            numbers[..room.Length].CopyTo(room);
            numbers = numbers[room.Length..];
            first += room.Length;
        }

        if (!numbers.IsEmpty)
        {
            source.WriteSpool(file.Value, MemoryMarshal.AsBytes(numbers), FilePosition(first));
        }
    }

    /// <summary>Reads numbers that were written, as any type.</summary>
    public void Read<T>(long first, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        while (!destination.IsEmpty)
        {
            int count = Math.Min(destination.Length, MaxRead);
            if (first < Resident)
            {
                Span<TStored> stored = InMemory(first, count);
                TensorPrimitives.ConvertTruncating<TStored, T>(stored, destination);
                count = stored.Length;
            }
            else
            {
                ReadFile(first, destination[..count]);
            }

            destination = destination[count..];
            first += count;
        }
    }

    /// <summary>Numbers that were written, without a copy; empty unless they lie together in memory.</summary>
    public ReadOnlyMemory<TStored> InPlace(long first, long count) =>
        first < Resident && (first % pageLength) + count <= pageLength
        ? new ReadOnlyMemory<TStored>(pages[first / pageLength], (int)(first % pageLength), (int)count)
        : default;

    public void Dispose()
    {
        if (file.IsValueCreated)
        {
            file.Value.Dispose();
        }
    }

    private static int PageLengthFor(long memoryBytes) => (int)Math.Max(MaxRead, memoryBytes / Unsafe.SizeOf<TStored>() / 8);

    private void ReadFile<T>(long first, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        if (typeof(T) == typeof(TStored))
        {
            source.ReadAt(file.Value.SafeFileHandle, FilePosition(first), MemoryMarshal.AsBytes(destination));
            return;
        }

        TStored[] rented = ArrayPool<TStored>.Shared.Rent(destination.Length);
        Span<TStored> staged = rented.AsSpan(0, destination.Length);
        ReadFile(first, staged);
        TensorPrimitives.ConvertTruncating<TStored, T>(staged, destination);
        ArrayPool<TStored>.Shared.Return(rented);
    }

    private long FilePosition(long index) => (index - Resident) * Unsafe.SizeOf<TStored>();

    /// <summary>As much of a stretch as lies in one page.</summary>
    private Span<TStored> InMemory(long first, int count)
    {
        (long page, long offset) = Math.DivRem(first, pageLength);
        return LazyInitializer.EnsureInitialized(ref pages[page], () => Allocate(pageLength))
            .AsSpan((int)offset, Math.Min(count, pageLength - (int)offset));
    }
}
