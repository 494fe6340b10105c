using System.Numerics;
using System.Runtime.InteropServices;
using Linden.Formats;
using static Linden.Cli.ProtobufFields;

namespace Linden.Cli;

/// <summary>
/// Writes an ONNX model of one node, output = input · matrixᵀ. The matrix's bytes come last in the file, so they can be
/// streamed. Field numbers are those of onnx.proto.
/// </summary>
internal static class OnnxModel
{
    public const string Input = "input", Output = "output";

    /// <summary>A Protocol Buffers message is shorter than 2 GB.</summary>
    public const long MostBytes = int.MaxValue;

    private const string Matrix = "matrix";

    // Old enough for every runtime in use.
    private const int IrVersion = 7, OperatorSet = 13;

    private const int FloatTensor = 1, DoubleTensor = 11, IntegerAttribute = 2;

    public static long Length(Projection map, Precision precision) => Head(map, precision).Length + MatrixBytes(map, precision);

    public static void Write<T>(string path, Projection map, Precision precision, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var file = new OutputFile(path, compress: FileNames.IsGzipName(path));
        long position = 0;
        void Append(ReadOnlySpan<byte> bytes)
        {
            file.Write(position, bytes);
            position += bytes.Length;
        }

        Append(Head(map, precision));
        MatrixBands.Write<T>(map, band => Append(MemoryMarshal.AsBytes(band.Values)), job);
        file.Commit();
    }

    private static long MatrixBytes(Projection map, Precision precision) =>
        map.InputDimension * map.OutputDimension * (precision == Precision.Float32 ? sizeof(float) : sizeof(double));

    /// <summary>All of the ModelProto but the matrix's bytes.</summary>
    private static byte[] Head(Projection map, Precision precision)
    {
        int type = precision == Precision.Float32 ? FloatTensor : DoubleTensor;
        long rest = MatrixBytes(map, precision);
        byte[] transB = [.. Text(1, "transB"), .. Number(3, 1), .. Number(20, IntegerAttribute)];
        byte[] node = [.. Text(1, Input), .. Text(1, Matrix), .. Text(2, Output), .. Text(4, "Gemm"), .. Nested(5, transB)];
        byte[] shape = [.. Number(1, map.OutputDimension), .. Number(1, map.InputDimension)];
        byte[] tensor = [.. shape, .. Number(2, type), .. Text(8, Matrix), .. Nested(9, [], rest)];
        byte[] graph =
        [
            .. Nested(1, node),
            .. Text(2, "projection"),
            .. Nested(11, Rows(Input, type, map.InputDimension)),
            .. Nested(12, Rows(Output, type, map.OutputDimension)),
            .. Nested(5, tensor, rest),
        ];
        return
        [
            .. Number(1, IrVersion),
            .. Text(2, "Linden"),
            .. Nested(8, Number(2, OperatorSet)),
            .. Property("method", map.Method.Name()),
            .. Property("seed", $"{map.Seed}"),
            .. Nested(7, graph, rest),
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
