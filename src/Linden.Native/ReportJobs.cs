using Linden.Reports;

namespace Linden.Native;

/// <summary>The HTML report of a verification, and the export of a map.</summary>
internal static class ReportJobs
{
    public static string Report(Request request) => Reply.Empty.With(("html", request.Object<Verification>("verification").ToHtml()));

    public static string Export(Request request)
    {
        ExportFormat? format = request.Has("format")
            ? request.Choice("format", Enum.GetValues<ExportFormat>())
            : null;
        bool? float64 = request.Has("float64") ? request.Flag("float64") : null;
        request.Object<Recipe>("map").Projection.Export(request.Text("path"), format, float64, request.Threads, request.CancellationToken);
        return Reply.Empty;
    }
}
