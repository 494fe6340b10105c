using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Writes an IPC stream for the name *.arrows or a shard that was one, and otherwise an IPC file. Neither needs to seek.</summary>
internal sealed class IpcWriter : ArrowWriter
{
    private readonly ArrowStreamWriter writer;

    // Dictionaries precede the rows but are complete only after them, so rows that use any wait in a temporary file.
    private readonly (FileStream File, ArrowStreamWriter Writer, SharedDictionaries Dictionaries)? spool;

    private IpcWriter(OutputFile file, int dimension, WriteOptions options)
        : base(file, dimension, options)
    {
        bool isStream = options.AsStream || file.Name.EndsWith(IpcFormat.StreamEnding, StringComparison.OrdinalIgnoreCase)
            || file.Name.EndsWith(IpcFormat.StreamEnding + ".gz", StringComparison.OrdinalIgnoreCase);
        writer = isStream ? new ArrowStreamWriter(Output, Schema) : new ArrowFileWriter(Output, Schema);
        if (Schema.FieldsList.Any(field => field.DataType.Holds(type => type is DictionaryType)))
        {
            FileStream waiting = TemporaryFiles.CreateSpool();
            spool = (waiting, new ArrowStreamWriter(waiting, Schema), new SharedDictionaries());
        }
    }

    public static VectorWriter Create(OutputFile file, int dimension, WriteOptions options) =>
        new IpcWriter(file, dimension, options);

    private protected override void Write(ArrayData[] columns)
    {
        if (spool is not var (_, waiting, dictionaries))
        {
            writer.WriteRecordBatch(Record(columns));
            return;
        }

        RecordBatch renumbered = Record(dictionaries.Renumber(columns));
        try
        {
            waiting.WriteRecordBatch(renumbered);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw WriteFailure.Of($"a temporary copy of the output in {Path.GetTempPath()} (TMPDIR moves it)", error);
        }
    }

    private protected override void Finish(long rows)
    {
        writer.WriteStart();
        if (rows > 0 && spool is var (file, _, dictionaries))
        {
            file.Position = 0;
            using var reader = new ArrowStreamReader(file, leaveOpen: true);
            while (reader.ReadNextRecordBatch() is { } batch)
            {
                using (batch)
                {
                    writer.WriteRecordBatch(Record(dictionaries.Complete(batch.Arrays.Select(array => array.Data))));
                }
            }
        }

        writer.WriteEnd();
    }

    private protected override void Close()
    {
        Output.IsMuted = true;
        writer.Dispose();
        spool?.Writer.Dispose();
    }
}
