using System.Buffers.Binary;
using System.Text.Json;

namespace Linden.Formats;

/// <summary>Hugging Face's format: a header's length, the header in JSON, then the packed tensors.</summary>
internal static class SafetensorsFile
{
    private const string Format = "safetensors";

    // The limit of the format's own library.
    private const int MaxHeaderLength = 100_000_000;
    private const int MaxAxes = 64;

    public static FileFormat Descriptor => new(Format, [".safetensors"], Recognises, Open)
    {
        StatesRows = true,
        Transposes = true,
        HasColumns = true,
    };

    private static bool Recognises(ReadOnlySpan<byte> head) => head is [_, _, _, _, 0, 0, 0, 0, (byte)'{', (byte)'"', ..]
        && (head.IndexOf("\"dtype\""u8) > 0 || head.IndexOf("\"__metadata__\""u8) > 0);

    private static VectorReader Open(Source source, ReadOptions options)
    {
        source.MakeSeekable();
        ulong length = BinaryPrimitives.ReadUInt64LittleEndian(source.ReadHeader(sizeof(ulong)));
        if (length > MaxHeaderLength || (long)length > source.Length - source.Position)
        {
            throw source.Invalid($"its header claims to be {length:N0} bytes long, which is more than "
                + (length > MaxHeaderLength ? $"the limit of {MaxHeaderLength:N0}." : "the file holds."));
        }

        List<StoredArray> tensors;
        try
        {
            using var header = JsonDocument.Parse(source.ReadHeader((int)length));
            tensors = header.RootElement.EnumerateObject().Where(each => each.Name != "__metadata__")
                .Select(each => Describe(source, each)).ToList();
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw source.Invalid("its header is not JSON that gives each tensor's dtype, shape and data_offsets.");
        }

        // A list of fractions is a bias or a scale, and says nothing of the rows.
        return ArrayChoice.Open(source, Format, "tensor", tensors, options, (list, _) => list.CellKind == CellKind.Integer);
    }

    private static StoredArray Describe(Source source, JsonProperty tensor)
    {
        long[] Numbers(string name) => [.. tensor.Value.GetProperty(name).EnumerateArray().Select(each => each.GetInt64())];
        string dtype = tensor.Value.GetProperty("dtype").GetString() ?? "", name = Excerpt.Quote(tensor.Name);
        long[] shape = Numbers("shape");
        NumberType? type = TypeOf(dtype);
        if (Numbers("data_offsets") is not [>= 0 and long first, long end] || end < first || shape.Length > MaxAxes
            || shape.Any(length => length < 0)
                || (type is { } known && new ArrayLayout(known, shape, false).Bytes != end - first))
        {
            throw source.Invalid($"its header is damaged: the shape of the tensor {name} does not fit its data_offsets.");
        }

        long start = source.Position, held = source.Length!.Value - start;
        return end > held
            ? throw source.Invalid($"it is cut short. The tensor {name} ends at byte {end:N0} of the data, which has {held:N0}.")
            : new StoredArray(tensor.Name, shape, type, () => source.Slice(start + first, end - first))
            {
                Refusal = $"its type is {Excerpt.Quote(dtype)}. Linden reads F16, BF16, F32, F64, integers and BOOL.",
            };
    }

    private static NumberType? TypeOf(string dtype) => dtype switch
    {
        "BOOL" => new(NumberKind.Bool, 1, BigEndian: false),
        "BF16" => new(NumberKind.BFloat, 2, BigEndian: false),
        "F16" or "F32" or "F64" or "I8" or "I16" or "I32" or "I64" or "U8" or "U16" or "U32" or "U64" => new(
            dtype[0] == 'F' ? NumberKind.Float : dtype[0] == 'I' ? NumberKind.Int : NumberKind.UInt,
            int.Parse(dtype.AsSpan(1), provider: null) / 8,
            BigEndian: false),
        _ => null,
    };
}
