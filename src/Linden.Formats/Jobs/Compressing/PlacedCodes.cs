namespace Linden.Formats;

/// <summary>Writes a reader's codes, with a removed row for each that it skipped, so that every row keeps its place in the input.</summary>
internal sealed class PlacedCodes(CodeFileWriter writer, Codec codec, VectorReader reader)
{
    private readonly long start = writer.Rows;
    private readonly List<int> removed = [];
    private byte[]? zero;

    /// <summary>The rows that were not skipped.</summary>
    public long Rows => writer.Rows - start - removed.Count;

    public CodeErrors Errors { get; private set; }

    private long NextSkipped => reader.SkippedVectors is var all && removed.Count < all.Count ? start + all[removed.Count] : long.MaxValue;

    public void Add(ReadOnlySpan<byte> codes, ReadOnlySpan<RowId> ids, CodeErrors errors)
    {
        Errors = Errors.With(errors);
        for (int done = 0, count = codes.Length / codec.Bytes, some; done < count; done += some)
        {
            AddSkipped();
            some = (int)Math.Min(count - done, NextSkipped - writer.Rows);
            writer.Add(codes.Slice(done * codec.Bytes, some * codec.Bytes), ids.IsEmpty ? [] : ids.Slice(done, some));
        }
    }

    /// <summary>Follows the last codes.</summary>
    public void Finish()
    {
        AddSkipped();
        writer.Remove([.. removed]);
    }

    private void AddSkipped()
    {
        while (NextSkipped == writer.Rows)
        {
            if (zero is null)
            {
                codec.Encode(new float[codec.InputDimension], zero = new byte[codec.Bytes], threads: 1);
            }

            removed.Add((int)writer.Rows);
            writer.Add(zero, reader.IdColumn is null ? [] : [CodeIds.Of(new Cell(CellKind.Null, ""))]);
        }
    }
}
