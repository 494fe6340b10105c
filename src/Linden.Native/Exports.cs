using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Linden.Native;

/// <summary>
/// The C interface, private to the Python package that it ships in. Each function returns a <see cref="Status"/>, and may
/// leave UTF-8 text in <c>reply</c>, for <c>linden_free</c>: a JSON answer, or the message of an error.
/// </summary>
internal static unsafe class Exports
{
    /// <summary>Does the job that a JSON request names, with up to two arrays of rows and two of results.</summary>
    [UnmanagedCallersOnly(EntryPoint = "linden_ask")]
    public static Status Ask(byte* json, CallerRows* first, CallerRows* second, void* result, void* secondResult, nint* reply)
    {
        try
        {
            using var request = new Request(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(json).ToArray());
            string answer = request.Text("job") switch
            {
                "describe" => Describe(),
                "create" => MapJobs.Create(request),
                "load" => MapJobs.Load(request),
                "with_output" => MapJobs.WithOutput(request, first),
                "recipe" => MapJobs.RecipeText(request),
                "save" => MapJobs.Save(request),
                "sparse_columns" => MapJobs.SparseColumns(request, (long*)result, (double*)secondResult),
                "fit" => MapJobs.Fit(request, *first),
                "fit_neighbours" => MapJobs.FitNeighbours(request, *first, second),
                "plan" => CheckJobs.MakePlan(request),
                "verify" => CheckJobs.Verify(request, *first, *second),
                "advise" => AdviceJobs.Advise(request, *first, second),
                "report" => ReportJobs.Report(request),
                "export" => ReportJobs.Export(request),
                "index" => SearchJobs.Build(request, *first, second),
                "index_add" => SearchJobs.Add(request, *first, (long*)result),
                "index_remove" => SearchJobs.Remove(request, (long*)result),
                "index_save" => SearchJobs.Save(request),
                "search" => SearchJobs.Search(request, *first, (long*)result, (double*)secondResult),
                "plan_codes" => CodecJobs.MakePlan(request),
                "codec" => CodecJobs.Create(request, first, second),
                "codec_load" => CodecJobs.Load(request),
                "codec_save" => CodecJobs.Save(request),
                "encode" => CodecJobs.Encode(request, *first, (byte*)result),
                "decode" => CodecJobs.Decode(request, (byte*)result, secondResult),
                "codes" => CodeIndexJobs.Create(request),
                "codes_describe" => CodeIndexJobs.Describe(request),
                "codes_save" => CodeIndexJobs.Save(request),
                "codes_add" => CodeIndexJobs.Add(request, *first, (long*)result),
                "codes_append" => CodeIndexJobs.Append(request, *first, (long*)result),
                "codes_remove" => CodeIndexJobs.Remove(request, (long*)result),
                "codes_remove_from" => CodeIndexJobs.RemoveFrom(request, (long*)result),
                "codes_filter" => CodeIndexJobs.Filter(request, result),
                "codes_search" => CodeIndexJobs.Search(request, *first, (long*)result, (double*)secondResult),
                "codes_decode" => CodeIndexJobs.Decode(request, result),
                "codes_verify" => CodeIndexJobs.Verify(request, *first, (float*)result),
                "stopper" => Reply.Empty.With(("handle", Handles.Keep(new CancellationTokenSource()))),
                "stop" => Reply.After(request.Object<CancellationTokenSource>("stopper").Cancel),
                "release" => Reply.After(() => Handles.Release(request.Count("handle"))),
                var job => throw new InvalidOperationException($"There is no job named {job}."),
            };
            *reply = Marshal.StringToCoTaskMemUTF8(answer);
            return Status.Done;
        }
        catch (Exception error)
        {
            return Failure.Report(error, reply);
        }
    }

    /// <summary>Projects rows, or restores them, into room for as many. It takes no JSON, so that one row is quick.</summary>
    [UnmanagedCallersOnly(EntryPoint = "linden_apply")]
    public static Status Apply(long recipe, CallerRows* rows, void* result, int restore, int threads, nint* reply)
    {
        try
        {
            Projection map = Handles.Get<Recipe>(recipe).Projection;
            long clipped = rows->IsFloat64
                ? MapJobs.Apply(map, *rows, (double*)result, restore != 0, threads)
                : MapJobs.Apply(map, *rows, (float*)result, restore != 0, threads);
            if (clipped > 0)
            {
                *reply = Marshal.StringToCoTaskMemUTF8(Reply.Empty.With(("clipped", clipped)));
            }

            return Status.Done;
        }
        catch (Exception error)
        {
            return Failure.Report(error, reply);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "linden_free")]
    public static void Free(nint reply) => Marshal.FreeCoTaskMem(reply);

    private static string Describe() => Reply.Empty.With(
        ("kernel", Projection.Kernel),
        ("vector_bits", Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128));
}
