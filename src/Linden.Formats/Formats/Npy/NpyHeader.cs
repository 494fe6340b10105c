using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace Linden.Formats;

/// <summary>NumPy's format, versions 1 to 3: a signature, a version, a length, then a Python dictionary as text.</summary>
internal static class NpyHeader
{
    public const string Format = "npy";

    private const int MaxLength = 1 << 20;
    private const int MaxAxes = 64;

    public static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static FileFormat Descriptor => new(Format, [".npy"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
        Create = (file, dimension, options) => new NpyWriter(file, dimension, options),
        StartsWithRows = true,
        TakesNarrow = true,
        IntegerSupport = IntegerSupport.Optional,
    };

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(Signature);

    public static VectorReader Open(Source source, ReadOptions options)
    {
        (string? descr, long[] shape, bool fortranOrder) = ReadEntries(source);
        return new ArrayReader(source, Format, new ArrayLayout(ParseType(source, descr), shape, fortranOrder), options);
    }

    /// <summary>Reads the header, and leaves the type as Python spells it.</summary>
    public static (string? Descr, long[] Shape, bool FortranOrder) ReadEntries(Source source)
    {
        if (!Recognises(source.ReadHeader(Signature.Length)))
        {
            throw source.Invalid("it does not start as a .npy file does.");
        }

        byte[] version = source.ReadHeader(2);
        uint length = version switch
        {
            [1, 0] => BinaryPrimitives.ReadUInt16LittleEndian(source.ReadHeader(2)),
            [2 or 3, 0] => BinaryPrimitives.ReadUInt32LittleEndian(source.ReadHeader(4)),
            _ => throw source.Invalid($"it is in version {version[0]}.{version[1]} of .npy; Linden reads 1.0, 2.0 and 3.0."),
        };
        if (length > MaxLength)
        {
            throw source.Invalid($"its header claims to be {length:N0} bytes long; the limit is {MaxLength:N0}.");
        }

        string text = Encoding.UTF8.GetString(source.ReadHeader((int)length));
        Dictionary<string, string> entries = PythonDictionary.Split(text) ?? throw Damaged(source, "dictionary");
        bool fortranOrder = entries.GetValueOrDefault("fortran_order") switch
        {
            "True" => true,
            "False" => false,
            _ => throw Damaged(source, "'fortran_order'"),
        };
        long[] shape = ParseShape(entries.GetValueOrDefault("shape")) ?? throw Damaged(source, "'shape'");
        return (entries.GetValueOrDefault("descr"), shape, fortranOrder);
    }

    public static NumberType ParseType(Source source, string? literal)
    {
        if (literal is ['[', ..])
        {
            throw source.Invalid("it holds records with named fields. Save the vectors' field as an array of its own.");
        }

        string descr = PythonDictionary.Unquote(literal) ?? throw Damaged(source, "'descr'");
        string code = descr is ['<' or '>' or '|' or '=', ..] ? descr[1..] : descr;
        NumberKind kind = code switch
        {
            ['b', ..] => NumberKind.Bool,
            ['i', ..] => NumberKind.Int,
            ['u', ..] => NumberKind.UInt,
            ['f', ..] => NumberKind.Float,
            ['O', ..] => throw source.Invalid(
                "it holds pickled Python objects, which Linden never loads. Save the vectors as one numeric array (np.stack)."),
            ['c', ..] => throw source.Invalid("it holds complex numbers. Save the real and imaginary parts as columns."),
            ['S' or 'U', ..] => throw source.Invalid("it holds text, not numbers."),
            ['M' or 'm', ..] => throw source.Invalid("it holds dates or times, not numbers."),
            _ => throw UnknownType(),
        };
        return int.TryParse(code.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int size)
            && new NumberType(kind, size, BigEndian: descr[0] == '>') is { IsSupported: true } type
                ? type
                : throw UnknownType();

        InvalidDataException UnknownType() =>
            source.Invalid($"its type '{descr[..Math.Min(descr.Length, 20)]}' is not one of NumPy's real number types.");
    }

    private static long[]? ParseShape(string? literal)
    {
        if (literal is not ['(', .. string inside, ')'])
        {
            return null;
        }

        string[] parts = inside.Split(',', StringSplitOptions.TrimEntries);
        long[] shape = new long[parts[^1].Length == 0 ? parts.Length - 1 : parts.Length];
        for (int axis = 0; axis < shape.Length; axis++)
        {
            // Python 2 wrote long integers as 2L.
            if (!long.TryParse(parts[axis].TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out shape[axis]))
            {
                return null;
            }
        }

        return shape.Length <= MaxAxes ? shape : null;
    }

    private static InvalidDataException Damaged(Source source, string part) =>
        source.Invalid($"its .npy header is damaged: it has no valid {part}.");
}
