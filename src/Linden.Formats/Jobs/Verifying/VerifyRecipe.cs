using System.Numerics.Tensors;

namespace Linden.Formats;

/// <summary>
/// The recipe that goes with a projected file. One that the user named must suit both files. One that merely lies beside the
/// projected file may be stale, so it is dropped, with a notice, as soon as it does not.
/// </summary>
internal sealed class VerifyRecipe(string? named, string projectedPath, Job job)
{
    // Far above rounding, even to float16, and far below the difference between two maps.
    private const double ImageTolerance = 0.01, CancellationTolerance = 1e-5;

    public string? Path { get; private set; } = named ?? Beside(projectedPath);

    public Recipe? Recipe { get; private set; }

    /// <summary>What was done to the images after the map, as far as is known.</summary>
    public OutputForm Form => Recipe?.Projection.Output ?? OutputForm.Plain;

    public void Load()
    {
        try
        {
            Recipe = Path is null ? null : RecipeFile.Load(Path, job);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            Reject(error.Message);
        }
    }

    public void Match(VectorReader projected)
    {
        if (Recipe?.Projection.OutputDimension is { } dimension && dimension != projected.InputDimension)
        {
            Reject($"{Path} gives {Wording.Count(dimension, "dimension")}, but {projected.Name} has {projected.InputDimension:N0}.");
        }
    }

    /// <summary>Opens the original as the recipe's input was read, or, if the recipe turns out not to suit it, without.</summary>
    public VectorReader OpenOriginal(string path, long? rows)
    {
        bool reopens = named is null && Recipe is not null && path != FileIdentity.Standard && !FileIdentity.IsSpecial(path);
        VectorReader reader;
        try
        {
            reader = job.Open(path, job.Reading(Recipe));
        }
        catch (InvalidDataException) when (reopens)
        {
            reader = job.Open(path, job.Reading(null));
            Reject($"{path} cannot be read as {Path} says.");
        }

        if (Mismatch(reader, rows) is not { } cause)
        {
            return reader;
        }

        if (reopens || named is not null)
        {
            reader.Dispose();
        }

        Reject(cause);
        return reopens ? job.Open(path, job.Reading(null)) : reader;
    }

    /// <summary>Drops the recipe if its map gives none of three rows the image that it has.</summary>
    public void Confirm(RowSource original, RowSource projected, string projectedName)
    {
        long[] rows = [0, original.Rows / 2, original.Rows - 1];
        if (Recipe?.Projection is not { } map || Array.Exists(rows, row => Made(map, original, projected, row)))
        {
            return;
        }

        string cause = $"The map of {Path} does not give the rows of {projectedName}.";
        if (named is null)
        {
            Reject(cause);
            return;
        }

        // It may have been named only to read the original, for a comparison with another tool's work.
        job.Notice($"{cause} That recipe served only to read the original.");
        Recipe = null;
    }

    private static string? Beside(string path) =>
        path != FileIdentity.Standard && File.Exists(Destination.RecipeBeside(path)) ? Destination.RecipeBeside(path) : null;

    private static bool Made(Projection map, RowSource original, RowSource projected, long row)
    {
        RowBlock before = new RowBlock(original).Add(original, row, 1), after = new RowBlock(projected).Add(projected, row, 1);
        double[] image = new double[map.OutputDimension];
        if (before.IsSparse)
        {
            map.Project<double>(before.Sparse, image, threads: 1);
        }
        else
        {
            map.Project<double>(before.AllValues, image, threads: 1);
        }

        // The stored row may have been rounded the other way, by one step of its type.
        double length = RowBlock.Length(image), gain = (map.Output.Normalize && length > 0 ? 1 / length : 1) / (map.Output.Scale ?? 1);
        double step = map.Output.NarrowType switch { NarrowType.Int8 => 1, NarrowType.Float16 => (double)Half.Epsilon, _ => 0 };
        map.Output.Apply<double>(image, image.Length);
        if (after.IsSparse)
        {
            for (int i = 0; i < after.AllValues.Length; i++)
            {
                image[after.Columns(0)[i]] -= after.AllValues[i];
            }
        }
        else
        {
            TensorPrimitives.Subtract(image, after.AllValues, image);
        }

        return Math.Abs(TensorPrimitives.MaxMagnitude<double>(image))
            <= (ImageTolerance * after.Length(0) / Math.Sqrt(image.Length)) + (CancellationTolerance * gain * before.Length(0)) + step;
    }

    private string? Mismatch(VectorReader original, long? rows) =>
        Recipe?.Projection.InputDimension is { } width && width != original.InputDimension
            ? $"{Path} is for {Wording.Count(width, "dimension")}, but {original.Name} has {original.InputDimension:N0}."
        : Recipe is { Input.Transposed: true } && rows != original.Rows && rows == original.InputDimension
            ? $"{Path} takes the columns of {original.Name} as the vectors, but the projected file has one for each row."
        : null;

    private void Reject(string cause)
    {
        if (named is not null)
        {
            throw new ArgumentException(cause);
        }

        job.Notice($"{cause} Going on without that recipe.");
        (Path, Recipe) = (null, null);
    }
}
