using System.Numerics;

namespace Linden.Formats;

/// <summary>Reads JSON and JSON Lines, which differ only in the number of top-level values.</summary>
internal sealed class JsonReader : VectorReader
{
    private const int SampleRows = 64, SampleBytes = 1 << 20, ChunkBytes = 1 << 22, JudgedBytes = 256;

    // A row of a few bytes, with its cells, takes far more memory than its text.
    private const int MaxCells = 1 << 20;

    private readonly ReadOptions options;
    private readonly JsonMembers fields;
    private readonly JsonRows rows;
    private readonly JsonChunk sample = new();
    private readonly JsonColumns? columns;
    private readonly Source? copy;
    private bool isBase64;
    private long nextRow;

    public JsonReader(Source source, string format, ReadOptions options)
        : base(source, format)
    {
        this.options = options;
        bool surveys = (options.Prescan & (Prescan.SideNames | Prescan.SideKinds)) != 0;
        if (surveys)
        {
            source.MakeRewindable();
        }

        var cursor = new JsonCursor(source);
        JsonRoute route = JsonRoute.Find(cursor, source, options);
        if (JsonColumns.MayLieBeside(route))
        {
            Source again = source.CanRewind ? source : copy = cursor.CopyRest();
            columns = new JsonColumns(source, route, options);
            again.Rewind();
            columns.Read(new JsonCursor(again));
            again.Rewind();
            (cursor, route) = (new JsonCursor(again), route with { Passed = [.. columns.Passed.Select(Excerpt.Quote)] });
        }

        rows = new JsonRows(cursor, route, source, options);
        if (!rows.Claim(sample, SampleRows, SampleBytes))
        {
            throw source.Empty("it holds an empty list.");
        }

        while (options.SkipBadRows && sample.Rows.TrueForAll(row => row.Fault is not null) && sample.Rows.Count is var failed
            && rows.Claim(sample, failed + SampleRows, SampleBytes) && sample.Rows.Count > failed)
        {
            // A batch may start with any number of failed requests.
        }

        fields = JsonMembers.Choose(SketchSample(), route, [.. columns?.Side ?? []], source, options);
        columns = fields.AreObjects ? null : columns;
        CheckBase64();
        (InputDimension, Precision) = MeasureSample();
        long surveyed = Survey(sample);
        if (surveys && (fields.AreObjects || route.HasBatchId))
        {
            for (sample.Clear(); rows.Claim(sample, MaxCells, ChunkBytes); sample.Clear())
            {
                surveyed += Survey(sample);
            }

            source.Rewind();
            (rows, Rows) = (new JsonRows(new JsonCursor(source), route, source, options), surveyed);
        }

        Layout = fields.Layout;
    }

    public override long? Rows { get; }

    public override long InputDimension { get; }

    public override Precision Precision { get; }

    internal override TableLayout Layout { get; }

    internal override bool IsKnownComplete => false;

    internal override string StoredType => isBase64 ? fields.Base64Type.Name : "text";

    public override IEnumerable<string> Remarks => isBase64 && options.Base64Type is null
        ? [.. fields.Remarks, "The base64 is taken as float32. --base64 names another type."]
        : fields.Remarks;

    internal override long StagedBytesPerRow => 24 * InputDimension;

    private protected override bool ClaimRows<T>(Batch<T> batch, int maxRows)
    {
        JsonChunk chunk = batch.StateAs(static () => new JsonChunk());
        chunk.Clear();
        chunk.FirstRow = nextRow;
        maxRows = (int)Math.Min(maxRows,
            Math.Min(VectorReader.MaxDenseDimension / InputDimension, MaxCells / (fields.Side.Count + 1)));
        for (long row = nextRow; row < sample.Rows.Count && chunk.Rows.Count < maxRows; row++)
        {
            chunk.Add(sample.Rows[(int)row], sample[sample.Rows[(int)row]]);
        }

        rows.Claim(chunk, maxRows, ChunkBytes);
        batch.Reset(nextRow, chunk.Rows.Count, InputDimension);
        nextRow += batch.Rows;
        return batch.Rows > 0;
    }

    private protected override void DecodeRows<T>(Batch<T> batch)
    {
        var chunk = (JsonChunk)batch.State!;
        PlainSideRows? side = fields.Side.Count > 0 ? new(batch.Rows, fields.Side.Count) : null;
        batch.Side = side;
        if (side is not null)
        {
            columns?.CopyTo(side, fields.Side.Count, chunk.FirstRow, batch.Rows);
        }

        for (int row = 0, width = (int)InputDimension; row < batch.Rows; row++)
        {
            try
            {
                (Parser(chunk, chunk.Rows[row], batch.Values.Slice(row * width, width)) with { Side = (side, row) }).Parse();
            }
            catch (InvalidDataException fault)
            {
                batch.Reject(row, fault);
            }
        }
    }

    private protected override void Close()
    {
        columns?.Dispose();
        copy?.Dispose();
    }

    private JsonRowParser<T> Parser<T>(JsonChunk chunk, JsonRow row, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            new(fields, Source, row, JsonText.AsUtf8(chunk[row], options.Encoding), values);

    private List<JsonSketch> SketchSample()
    {
        List<JsonSketch> sketches = [];
        InvalidDataException? firstFault = null;
        foreach (JsonRow row in sample.Rows)
        {
            if (row.Fault is null
                && JsonSketch.Of(JsonText.AsUtf8(sample[row], options.Encoding), out _) is { IsWhole: true } sketch)
            {
                sketches.Add(sketch);
                continue;
            }

            firstFault ??= Source.Invalid(row.Fault is { } fault
                ? $"{row.Place}: {fault}" : JsonText.Explain(sample[row], row.Place));
        }

        return firstFault is null || (options.SkipBadRows && sketches.Count > 0) ? sketches
            : throw (sketches.Count > 0 || (!options.SkipBadRows && sample.Rows[0].Fault is not null)
                ? SkippingReader.Suggest(firstFault) : firstFault);
    }

    /// <summary>Unless the type is given, refuses base64 that does not look like float32.</summary>
    private void CheckBase64()
    {
        List<byte[]> vectors = [];
        foreach (JsonRow row in sample.Rows.Where(row => options.Base64Type is null && sample[row].Contains((byte)'"')))
        {
            JsonRowParser<double> parser = Parser<double>(sample, row, []);
            try
            {
                parser.Parse();
            }
            catch (InvalidDataException)
            {
                // The row is reported or skipped when it is decoded.
            }

            vectors.AddRange(parser.Base64.IsEmpty ? [] : [parser.Base64[..Math.Min(parser.Base64.Length, JudgedBytes)].ToArray()]);
            if (vectors.Count == 0 && row.Fault is null && !options.SkipBadRows)
            {
                return;
            }
        }

        if (vectors.Count > 0 && Base64Check.Doubt(vectors) is { } doubt)
        {
            throw Source.Invalid(doubt);
        }
    }

    /// <summary>The first row's width; where bad rows are skipped, the commonest.</summary>
    private (long Width, Precision Precision) MeasureSample()
    {
        List<(long Width, Precision)> shapes = [];
        InvalidDataException? firstFault = null;
        foreach (JsonRow row in sample.Rows.Take(options.SkipBadRows ? sample.Rows.Count : 1))
        {
            try
            {
                JsonRowParser<double> parser = Parser<double>(sample, row, []);
                shapes.Add((parser.Parse(), parser.Base64.IsEmpty ? Precision.Float64 : fields.Base64Type.Precision));
                isBase64 |= !parser.Base64.IsEmpty;
            }
            catch (InvalidDataException fault)
            {
                firstFault ??= fault;
            }
        }

        bool othersMayDo = !options.SkipBadRows && sample.Rows.Count > 1;
        return shapes.Count == 0 ? throw (othersMayDo ? SkippingReader.Suggest(firstFault!) : firstFault!)
            : shapes.CountBy(shape => shape).MaxBy(each =>
                each.Key.Width == options.ExpectedWidth ? int.MaxValue : each.Value).Key;
    }

    /// <summary>Notes the side columns of some rows, and returns how many rows those are.</summary>
    private int Survey(JsonChunk chunk)
    {
        foreach (JsonRow row in chunk.Rows)
        {
            if (fields.HasName)
            {
                fields.Widen(0, row.Name.Kind);
            }

            try
            {
                _ = fields.AreObjects ? (Parser<double>(chunk, row, []) with { IsSurvey = true }).Parse() : 0;
            }
            catch (InvalidDataException) when (fields.Side.Count < JsonMembers.MaxSide)
            {
                // The row is reported or skipped when it is decoded.
            }
        }

        return chunk.Rows.Count;
    }
}
