namespace Linden.Native;

/// <summary>Plans and makes codecs, and codes the caller's rows with them.</summary>
internal static unsafe class CodecJobs
{
    private const int NumbersAtOnce = 1 << 24;

    public static string MakePlan(Request request)
    {
        (long points, long width, double failure) = (request.Count("points"), request.Count("input_dim"), request.Number("failure"));
        CodePlan plan = Size(request, width) is { } bytes
            ? CodePlan.ForBytes(points, width, bytes, failure, request.OptionalMethod)
            : CodePlan.ForEpsilon(points, width, request.Number("eps"), failure, request.OptionalMethod);
        return plan.ToJson().With(("summary", plan.Summary));
    }

    /// <summary>Makes random codes, or with rows, the codes that suit them.</summary>
    public static string Create(Request request, CallerRows* rows, CallerRows* queries)
    {
        long width = rows is null ? request.Count("input_dim") : rows->Width;
        var options = new CodecOptions
        {
            Metric = request.Metric,
            Codes = request.Has("codes") ? request.Choice("codes", Enum.GetValues<CodeKind>()) : null,
            Method = request.OptionalMethod,
            Seed = request.Seed,
            Threads = request.Threads,
            CancellationToken = request.CancellationToken,
        };
        if (request.Has("recall") && rows is not null)
        {
            int top = (int)(request.OptionalCount("top", most: int.MaxValue) ?? new SearchOptions().Top);
            return request.Has("bytes") || request.Has("bits") || request.Has("eps")
                ? throw new ArgumentException("A recall chooses the size, so it cannot go with bytes, bits or eps.")
                : Kept(Codec.ForRecall(
                    rows->Source("X"), request.Number("recall"), options, queries is null ? null : queries->Source("queries"), top));
        }

        if (queries is not null || request.Has("top"))
        {
            throw new ArgumentException("The queries and the top are only for a recall, such as recall=0.95.");
        }

        if (Size(request, width) is { } bytes)
        {
            return Kept(rows is null ? Codec.Create(width, bytes, options) : Codec.Learn(rows->Source("X"), bytes, options));
        }

        var plan = CodePlan.ForEpsilon(request.Count("points"), width, request.Number("eps"), request.Number("failure"), options.Method);
        return options.Codes == CodeKind.Learnt
            ? throw new ArgumentException("Only random codes promise an eps. Give bytes or bits for learnt ones.")
            : Kept(Codec.Create(width, plan.Bytes, options with { Method = plan.Method }));
    }

    public static string Load(Request request) =>
        Kept(request.Has("index") ? request.Object<CodeIndex>("index").Codec : Codec.Load(request.Text("path")));

    public static string Save(Request request) => Reply.After(() => request.Object<Codec>("codec").Save(request.Text("path")));

    public static string Encode(Request request, CallerRows rows, byte* codes)
    {
        Codec codec = request.Object<Codec>("codec");
        return InSlices(request, rows.Count, codec, (first, count) => codec.Encode(
            rows.Slice(first, count).Source("X"), new Span<byte>(codes + (first * codec.Bytes), count * codec.Bytes), request.Threads));
    }

    public static string Decode(Request request, byte* codes, void* rows)
    {
        Codec codec = request.Object<Codec>("codec");
        int width = codec.InputDimension;
        return InSlices(request, request.Count("count", least: 0), codec, (first, count) =>
        {
            var some = new ReadOnlySpan<byte>(codes + (first * codec.Bytes), count * codec.Bytes);
            if (request.Flag("float64"))
            {
                codec.Decode(some, new Span<double>((double*)rows + (first * width), count * width), request.Threads);
            }
            else
            {
                codec.Decode(some, new Span<float>((float*)rows + (first * width), count * width), request.Threads);
            }
        });
    }

    /// <summary>Works through rows in slices that fit a span, and stops between them if it is asked to.</summary>
    public static string InSlices(Request request, long rows, Codec codec, Action<long, int> work)
    {
        int step = Math.Max(1, NumbersAtOnce / Math.Max(codec.InputDimension, codec.Bytes));
        for (long first = 0; first < rows; first += step)
        {
            request.CancellationToken.ThrowIfCancellationRequested();
            work(first, (int)Math.Min(step, rows - first));
        }

        return Reply.Empty;
    }

    private static string Kept(Codec codec) => codec.ToJson().With(("handle", Handles.Keep(codec)));

    /// <summary>The bytes of a code; null where an ε is to choose them.</summary>
    private static int? Size(Request request, long width) => (request.Has("bytes"), request.Has("bits"), request.Has("eps")) switch
    {
        (true, false, false) => (int)request.Count("bytes", most: int.MaxValue),
        (false, true, false) => Codec.BytesFor(width, request.Number("bits")),
        (false, false, true) => null,
        _ => throw new ArgumentException("Give one of bytes (such as bytes=104), bits (such as bits=2) and eps (such as eps=0.1)."),
    };
}
