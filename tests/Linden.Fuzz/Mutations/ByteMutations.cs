namespace Linden.Fuzz;

/// <summary>Damage to binary files, aimed at what look like counts, lengths and addresses.</summary>
internal static class ByteMutations
{
    private static readonly double[] Reals = [double.NaN, double.PositiveInfinity, -0.0, 1e-44, 1e-30, 3e38, -1e300, 1e30, 1, 2];

    public static byte[] Mutate(byte[] sound, Random random)
    {
        byte[] bytes = [.. sound];
        for (int edits = random.Pick([1, 1, 1, 2, 3, 6]); edits > 0 && bytes.Length > 0; edits--)
        {
            int at = random.Next(bytes.Length), end = Math.Min(bytes.Length, at + random.Pick([1, 4, 8, 64]));
            switch (random.Next(24))
            {
                case 0: bytes = bytes[..at]; break;
                case 1: bytes = [.. bytes[..at], .. bytes[end..]]; break;
                case 2: bytes = [.. bytes[..end], .. bytes[at..]]; break;
                default: Overwrite(bytes, random); break;
            }
        }

        return bytes;
    }

    /// <summary>Changes one field in place.</summary>
    public static void Overwrite(Span<byte> bytes, Random random)
    {
        if (bytes.IsEmpty)
        {
            return;
        }

        int size = random.Pick([1, 1, 2, 4, 4, 8]);
        Span<byte> rest = bytes[Place(bytes, random)..], field = rest[..Math.Min(size, rest.Length)], value = stackalloc byte[8];
        field.CopyTo(value);
        long truth = BitConverter.ToInt64(value);
        switch (random.Next(10))
        {
            case 0: BitConverter.TryWriteBytes(value, truth ^ (1L << random.Next(8 * size))); break;
            case 1: bytes[Place(bytes, random)..].ToArray().Take(size).ToArray().CopyTo(value); break;
            case 2 when size == 4: BitConverter.TryWriteBytes(value, (float)random.Pick(Reals)); break;
            case 2 when size == 8: BitConverter.TryWriteBytes(value, random.Pick(Reals)); break;
            case 3: BitConverter.TryWriteBytes(value, random.Lie(truth)); value[..size].Reverse(); break;
            default: BitConverter.TryWriteBytes(value, random.Lie(truth)); break;
        }

        value[..field.Length].CopyTo(field);
    }

    /// <summary>Headers lie at either end, and a small number is a byte that is not zero before one that is.</summary>
    private static int Place(ReadOnlySpan<byte> bytes, Random random)
    {
        int near = random.Next(Math.Min(bytes.Length, random.Pick([16, 128, 1024])));
        int at = random.Next(4) switch { 0 => near, 1 => bytes.Length - 1 - near, _ => random.Next(bytes.Length) };
        for (int tries = random.Next(3) == 0 ? 0 : 50; tries > 0 && bytes[at..] is not [not 0, 0, ..]; tries--)
        {
            at = tries > 45 ? Math.Min(at + 1, bytes.Length - 1) : random.Next(bytes.Length);
        }

        return random.Next(4) == 0 ? at & ~3 : at;
    }
}
