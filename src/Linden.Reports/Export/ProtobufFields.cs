using System.Text;
using Google.Protobuf;

namespace Linden.Reports;

/// <summary>Single fields in the Protocol Buffers encoding. A message is its fields one after another.</summary>
internal static class ProtobufFields
{
    public static byte[] Number(int field, long value) => Tagged(field, WireFormat.WireType.Varint, value);

    public static byte[] Text(int field, string text) => Nested(field, Encoding.UTF8.GetBytes(text));

    /// <summary>A message or bytes. Its length counts <paramref name="trailing"/> bytes that the caller appends.</summary>
    public static byte[] Nested(int field, byte[] content, long trailing = 0) =>
        [.. Tagged(field, WireFormat.WireType.LengthDelimited, content.Length + trailing), .. content];

    private static byte[] Tagged(int field, WireFormat.WireType type, long value)
    {
        var bytes = new byte[CodedOutputStream.ComputeTagSize(field) + CodedOutputStream.ComputeInt64Size(value)];
        using var output = new CodedOutputStream(bytes);
        output.WriteTag(field, type);
        output.WriteInt64(value);
        return bytes;
    }
}
