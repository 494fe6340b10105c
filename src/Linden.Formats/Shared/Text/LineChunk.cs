using System.Buffers;

namespace Linden.Formats;

/// <summary>A copy of some lines with their numbers, which one thread can parse while another reads on.</summary>
internal sealed class LineChunk(Source source)
{
    private readonly ArrayBufferWriter<byte> text = new();
    private readonly List<(long Number, int Start, int Length)> lines = [];

    public int Count => lines.Count;

    public int Bytes => text.WrittenCount;

    public TextLine this[int index]
    {
        get
        {
            (long number, int start, int length) = lines[index];
            return new TextLine(source, number, text.WrittenSpan.Slice(start, length));
        }
    }

    public void Clear()
    {
        text.ResetWrittenCount();
        lines.Clear();
    }

    public void Add(TextLine line)
    {
        lines.Add((line.Number, Bytes, line.Text.Length));
        text.Write(line.Text);
    }
}
