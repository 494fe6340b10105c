using System.Text;

namespace Linden.Formats;

/// <summary>Reads the little-endian fields of one of HDF5's structures, in order.</summary>
internal sealed class Hdf5Cursor(Hdf5Bytes file, long position)
{
    /// <summary>What <see cref="Address"/> gives for something that was never written.</summary>
    public const long Undefined = -1;

    public long Position => position;

    public static long Number(ReadOnlySpan<byte> bytes)
    {
        long number = 0;
        for (int i = bytes.Length - 1; i >= 0; i--)
        {
            number = (number << 8) | bytes[i];
        }

        return number;
    }

    public byte[] Bytes(long count) => file.Read((position += count) - count, count);

    public long Number(int bytes) => Number(Bytes(bytes));

    public int Byte() => Bytes(1)[0];

    public long Length() => Number(file.LengthBytes);

    public long Address() => file.Address(Bytes(file.AddressBytes));

    public Hdf5Cursor Skip(long count)
    {
        position += count;
        return this;
    }

    public Hdf5Cursor Expect(string signature) => Encoding.ASCII.GetString(Bytes(signature.Length)) == signature
        ? this
        : throw new InvalidDataException($"The signature {signature} is missing before byte {position:N0}.");
}
