using static System.FormattableString;

namespace Linden;

/// <content>Keeping an index in a file.</content>
public sealed partial class SearchIndex
{
    /// <summary>Opens a .linden file, to be searched with true distances. See <see cref="Over"/>.</summary>
    /// <param name="path">A file that <see cref="Save"/>, <see cref="CodeIndex.Save"/> or the command wrote.</param>
    /// <param name="originals">The rows that were coded, in the same order, removed ones included.</param>
    /// <param name="options">The recall to aim at, and more. By default <see cref="CodeIndex.TunedFor"/>, if there is one.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or comes from a newer version.</exception>
    /// <exception cref="ArgumentException">The originals are not the rows that were coded.</exception>
    public static SearchIndex Open(string path, RowSource originals, SearchOptions? options = null)
    {
        CodeIndex codes = CodeIndex.Open(path, options?.Threads ?? 0);
        try
        {
            return Over(codes, originals, options);
        }
        catch
        {
            codes.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Makes an index that scans codes, and re-ranks by the rows that they were made from. It is tuned only if the codes were not saved
    /// with a tuning that serves. The metric is the codes'. Later changes to either index do not touch the other.
    /// </summary>
    /// <param name="codes">The codes, which must not be disposed while the index is in use.</param>
    /// <param name="originals">The rows that were coded, in the same order, removed ones included.</param>
    /// <param name="options">The recall to aim at, and more. By default <see cref="CodeIndex.TunedFor"/>, if there is one.</param>
    /// <param name="sampleQueries">Typical queries, dense or sparse, in place of <see cref="SearchOptions.SampleQueries"/>.</param>
    /// <exception cref="ArgumentException">The originals are not the rows that were coded.</exception>
    public static SearchIndex Over(CodeIndex codes, RowSource originals, SearchOptions? options = null, RowSource? sampleQueries = null)
    {
        ArgumentNullException.ThrowIfNull(codes);
        ArgumentNullException.ThrowIfNull(originals);
        codes = codes.Share();
        options ??= codes.TunedFor ?? new();
        options = options with { Metric = codes.Codec.Metric };
        Check(options, originals.Rows, originals.Width);
        if (options.OutputDimension is not null || options.Projection is not null)
        {
            throw new ArgumentException("An index over codes scans those, so it takes no dimension and no map.");
        }

        codes.RequireOriginals(originals.Validate("the originals", options.Threads));
        return new SearchIndex(options, SampleQueries(sampleQueries, options, originals.Width), originals, codes);
    }

    /// <summary>
    /// Writes the rows' codes and the tuning to a .linden file, whole or not at all. The rows themselves are not in it: keep them for
    /// <see cref="Open"/>. An index that scans no codes makes some now.
    /// </summary>
    /// <param name="path">The file, by convention NAME.linden.</param>
    /// <exception cref="ArgumentException">The rows are too wide, too long or too short for codes.</exception>
    public void Save(string path)
    {
        SearchState state = _state;
        if (state.Codes is null && state.Space.Rows is { IsSparse: true, Width: > CodeSizes.MaxSparseInputDimension })
        {
            throw new ArgumentException(
                Invariant($"Sparse rows of over {CodeSizes.MaxSparseInputDimension:N0} dimensions have no codes to save. ")
                + "Build the index again from them.");
        }

        CodeIndex codes = state.Codes ?? WithRemoved(CodeTuner.Encode(state.Space.Rows, _options), state.Removed);
        SearchPlan plan = state.Plan;
        SearchTuning? tuning = plan is { Codes: { } search, RecallQueries: > 0 }
            ? new(
                search.Margin, search.CellReach, _options.Recall, plan.Top, plan.Recall, plan.RecallQueries, plan.Shortlist,
                state.TunedRows, plan.IsRelative)
            : null;
        codes.Share(codes.Origin with { Tuning = tuning }).Save(path);
    }
}
