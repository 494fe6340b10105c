using System.Numerics;

namespace Linden.Formats;

/// <summary>What the text formats' writers share: threads spell whole batches, which are then appended in order.</summary>
internal abstract class TextRowWriter : VectorWriter
{
    private readonly OutputFile file;
    private long position;
    private bool started;

    private protected TextRowWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options) => this.file = file;

    internal sealed override bool TakesAnyOrder => false;

    /// <summary>Spells what comes before the first row, even if there is none.</summary>
    private protected virtual void SpellHeader(TextBuffer text)
    {
    }

    /// <summary>Spells one row of a batch, with its line ending. Runs on many threads at once.</summary>
    private protected abstract void SpellRow<T>(TextBuffer text, Batch<T> batch, int row, ReadOnlySpan<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private protected virtual void SpellFooter(TextBuffer text, long rows)
    {
    }

    private protected sealed override void Encode<T>(Batch<T> batch)
    {
        TextBuffer text = batch.StateAs(static () => new TextBuffer());
        text.Clear();
        for (int row = 0; row < batch.Rows; row++)
        {
            SpellRow(text, batch, row, batch.Values.Slice(row * OutputDimension, OutputDimension));
        }
    }

    private protected sealed override void WriteRows<T>(Batch<T> batch) => Append((TextBuffer)batch.State!);

    private protected sealed override void Finish(long rows)
    {
        var footer = new TextBuffer();
        SpellFooter(footer, rows);
        Append(footer);
    }

    private void Append(TextBuffer text)
    {
        if (!started)
        {
            started = true;
            var header = new TextBuffer();
            SpellHeader(header);
            Append(header);
        }

        file.Write(position, text.Written);
        position += text.Written.Length;
    }
}
