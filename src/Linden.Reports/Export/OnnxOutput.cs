using static Linden.Reports.ProtobufFields;

namespace Linden.Reports;

/// <summary>The nodes of an ONNX graph that give images their <see cref="OutputForm"/>. Field numbers are those of onnx.proto.</summary>
internal sealed class OnnxOutput
{
    public const string Image = "image", Clipped = "clipped";

    private const int Int8Tensor = 3, Int64Tensor = 7, HalfTensor = 10, IntegerAttribute = 2, IntegersAttribute = 7;

    private readonly List<byte> fields = [];
    private readonly int workType;
    private int names;

    /// <summary>For a graph whose linear images are named <see cref="Image"/>.</summary>
    public OnnxOutput(OutputForm form, int workType)
    {
        this.workType = workType;
        Type = form.NarrowType switch { NarrowType.Int8 => Int8Tensor, NarrowType.Float16 => HalfTensor, _ => workType };
        if (form.IsPlain)
        {
            return;
        }

        string rows = form.Normalize ? Normalized(Image) : Image;
        if (form.Scale is { } scale)
        {
            string steps = Node("Round", [Node("Div", [rows, Constant(scale)])]), limit = Constant(OutputForm.Int8Limit);
            string beyond = Node("Cast", [Node("Greater", [Node("Abs", [steps]), limit])], Integer("to", Int64Tensor));
            Node("ReduceSum", [beyond], Integer("keepdims", 1), Clipped);
            rows = Node("Max", [Node("Min", [steps, limit]), Constant(-OutputForm.Int8Limit)]);
        }

        Node("Cast", [rows], Integer("to", Type), OnnxModel.Output);
    }

    /// <summary>The type of the output's numbers.</summary>
    public int Type { get; }

    /// <summary>The GraphProto's nodes and constants.</summary>
    public byte[] Fields => [.. fields];

    /// <summary>The ValueInfoProto of the count of clipped values, a 1 × 1 tensor.</summary>
    public static byte[] ClippedInfo =>
        [.. Text(1, Clipped), .. Nested(2, Nested(1, [.. Number(1, Int64Tensor), .. Nested(2, [.. One, .. One])]))];

    private static byte[] One => Nested(1, Number(1, 1));

    public static byte[] Integer(string name, long value) =>
        Nested(5, [.. Text(1, name), .. Number(3, value), .. Number(20, IntegerAttribute)]);

    // Dividing by the largest first keeps the squares from overflowing or vanishing. The floor keeps a zero row zero.
    private string Normalized(string rows)
    {
        byte[] eachRow = Nested(5, [.. Text(1, "axes"), .. Number(8, 1), .. Number(20, IntegersAttribute)]);
        string floor = Constant(workType == OnnxModel.DoubleTensor ? 1e-307 : OutputForm.MinNormalSingle);
        string scaled = Node("Div", [rows, Node("Max", [Node("ReduceMax", [Node("Abs", [rows])], eachRow), floor])]);
        string length = Node("Sqrt", [Node("ReduceSumSquare", [scaled], eachRow)]);
        return Node("Div", [scaled, Node("Max", [length, floor])]);
    }

    private string Node(string operation, string[] inputs, byte[]? attributes = null, string? output = null)
    {
        output ??= $"step{names++}";
        fields.AddRange(
            Nested(1, [.. inputs.SelectMany(input => Text(1, input)), .. Text(2, output), .. Text(4, operation), .. attributes ?? []]));
        return output;
    }

    private string Constant(double value)
    {
        string name = $"constant{names++}";
        byte[] bytes = workType == OnnxModel.DoubleTensor ? BitConverter.GetBytes(value) : BitConverter.GetBytes((float)value);
        fields.AddRange(Nested(5, [.. Number(2, workType), .. Text(8, name), .. Nested(9, bytes)]));
        return name;
    }
}
