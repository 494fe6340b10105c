namespace Linden.Formats;

/// <summary>What a file says of the rows, or of the columns, of a matrix: lists with one item for each.</summary>
/// <param name="Index">The list that names them, if the file says which.</param>
/// <param name="Others">The other lists.</param>
internal sealed record Axis(StoredArray? Index, StoredArray[] Others)
{
    public StoredArray[] All => Index is null ? Others : [Index, .. Others];
}
