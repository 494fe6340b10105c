namespace Linden.Formats;

/// <summary>The base or the queries of a search, as its output names them.</summary>
/// <param name="Reader">Their file.</param>
/// <param name="IdOf">A row's id with its type; null in a file without ids.</param>
internal sealed record NamedRows(VectorReader Reader, Func<long, Cell?> IdOf);
