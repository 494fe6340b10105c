using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Linden.Formats;

/// <summary>Codes all of an input's rows, and writes them in order.</summary>
internal static class CodingPass
{
    private const int CodeBytesAtOnce = 1 << 20, NumbersAtOnce = 1 << 24, KeptBytes = 32 << 20;

    /// <summary>Whether <see cref="Stream"/> spares a copy. A plain array needs none, and a sparse file's is small.</summary>
    public static bool Streams(VectorReader reader) => reader is { ReadsByPosition: false, IsSparse: false };

    public static void Run(CodeInput source, Codec codec, PlacedCodes output, RecallSample? sample, Job job)
    {
        long rows = source.Rows.Rows;
        Stage stage = job.Begin("Coding", rows, "row");
        int piece = Sizes.RoundUp(
            Math.Clamp(CodeBytesAtOnce / codec.Bytes, 1, NumbersAtOnce / codec.InputDimension),
            RowEncoder.PieceRows(codec.Book) * job.Threads);
        byte[] room = new byte[Math.Min(piece, rows) * codec.Bytes];
        for (long first = 0; first < rows; first += piece)
        {
            int count = (int)Math.Min(piece, rows - first);
            Span<byte> codes = room.AsSpan(0, count * codec.Bytes);
            CodeErrors errors = codec.Encode(source.Rows, first, codes, job.Threads);
            output.Add(codes, source.Ids(first, count), errors);
            sample?.Offer(first, codes);
            stage.Advance(count);
        }

        output.Finish();
    }

    /// <summary>
    /// Codes rows as they are read. If they are few enough to keep in memory, it gives them to <paramref name="measure"/>.
    /// </summary>
    public static void Stream(VectorReader reader, Codec codec, PlacedCodes output, Action<RecallSample>? measure, Job job)
    {
        if (reader.Precision == Precision.Float32)
        {
            Stream<float>(reader, codec, output, measure, job);
        }
        else
        {
            Stream<double>(reader, codec, output, measure, job);
        }
    }

    private static void Stream<T>(VectorReader reader, Codec codec, PlacedCodes output, Action<RecallSample>? measure, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A reader's list of skipped rows grows as it reads, so it must not read on while a batch is written.
        BatchShape shape = BatchShape.For(reader, Unsafe.SizeOf<T>(), job.Threads);
        int workers = job.Reading().SkipBadRows ? 1 : shape.Workers;
        var pass = new BatchPass<T>(reader, batch => reader.Claim(batch, shape.Rows), job.Begin("Coding", reader.Rows, "row").Advance);
        (List<T> Values, List<byte> Codes)? kept = measure is null ? null : ([], []);
        pass.Run(workers, () => batch =>
        {
            CodeInput.Check(batch, reader, codec.Metric);
            byte[] codes = new byte[batch.Rows * codec.Bytes];
            CodeErrors errors = codec.Encode<T>(batch.Values, codes, job.Threads / workers, batch.FirstRow);
            RowId[] ids = batch.IdColumn is { } id ? [.. Enumerable.Range(0, batch.Rows).Select(i => CodeIds.Of(batch.Side![i, id]))] : [];
            pass.InOrder(batch, _ =>
            {
                output.Add(codes, ids, errors);
                kept = output.Rows * codec.InputDimension * Unsafe.SizeOf<T>() <= KeptBytes ? kept : null;
                kept?.Values.AddRange(batch.Values);
                kept?.Codes.AddRange(codes);
            });
        });
        output.Finish();
        if (kept is var (values, all) && values.Count > 0)
        {
            using RowSource rows = RowSource.Of<T>(values.ToArray(), codec.InputDimension);
            var sample = new RecallSample(rows, codec);
            sample.Offer(0, CollectionsMarshal.AsSpan(all));
            measure!(sample);
        }
    }
}
