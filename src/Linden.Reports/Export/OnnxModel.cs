using static Linden.Reports.ProtobufFields;

namespace Linden.Reports;

/// <summary>
/// An ONNX model of input · matrixᵀ, and then the map's output form. The matrix's bytes come last in the file, so they can be
/// streamed. Field numbers are those of onnx.proto.
/// </summary>
internal static class OnnxModel
{
    public const string Input = "input", Output = "output";

    /// <summary>A Protocol Buffers message is shorter than 2 GB.</summary>
    public const long MaxBytes = int.MaxValue;

    private const string Matrix = "matrix";

    // Old enough for every runtime in use.
    private const int IrVersion = 7, OperatorSet = 13;

    public const int FloatTensor = 1, DoubleTensor = 11;

    /// <summary>The ModelProto up to the matrix's bytes, which number <paramref name="matrixBytes"/>.</summary>
    public static byte[] Header(Projection map, bool float64, long matrixBytes)
    {
        int type = float64 ? DoubleTensor : FloatTensor;
        var output = new OnnxOutput(map.Output, type);
        string image = map.Output.IsPlain ? Output : OnnxOutput.Image;
        byte[] node = [.. Text(1, Input), .. Text(1, Matrix), .. Text(2, image), .. Text(4, "Gemm"), .. OnnxOutput.Integer("transB", 1)];
        byte[] shape = [.. Number(1, map.OutputDimension), .. Number(1, map.InputDimension)];
        byte[] tensor = [.. shape, .. Number(2, type), .. Text(8, Matrix), .. Nested(9, [], matrixBytes)];
        byte[] graph =
        [
            .. Nested(1, node),
            .. output.Fields,
            .. Text(2, "projection"),
            .. Nested(11, Rows(Input, type, map.InputDimension)),
            .. Nested(12, Rows(Output, output.Type, map.OutputDimension)),
            .. map.Output.Scale is null ? [] : Nested(12, OnnxOutput.ClippedInfo),
            .. Nested(5, tensor, matrixBytes),
        ];
        return
        [
            .. Number(1, IrVersion),
            .. Text(2, "Linden"),
            .. Nested(8, Number(2, OperatorSet)),
            .. Property("method", map.Method.Name()),
            .. Property("seed", $"{map.Seed}"),
            .. map.Output.Scale is { } scale ? Property("scale", FormattableString.Invariant($"{scale}")) : [],
            .. Nested(7, graph, matrixBytes),
        ];
    }

    /// <summary>The ValueInfoProto of any number of rows.</summary>
    private static byte[] Rows(string name, int type, long width)
    {
        byte[] shape = [.. Nested(1, Text(2, "rows")), .. Nested(1, Number(1, width))];
        return [.. Text(1, name), .. Nested(2, Nested(1, [.. Number(1, type), .. Nested(2, shape)]))];
    }

    private static byte[] Property(string key, string value) => Nested(14, [.. Text(1, key), .. Text(2, value)]);
}
