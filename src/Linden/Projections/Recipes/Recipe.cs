using System.Buffers;
using System.Text;

namespace Linden;

/// <summary>
/// All that is needed to repeat a projection later or elsewhere: the map, how its input was read, and what was promised.
/// It is stored as one small JSON file, with a fingerprint that loading checks.
/// </summary>
/// <param name="projection">The map.</param>
public sealed class Recipe(Projection projection)
{
    /// <summary>The map.</summary>
    public Projection Projection { get; } = projection ?? throw new ArgumentNullException(nameof(projection));

    /// <summary>How the vectors were taken from their file, so that later files are read alike.</summary>
    public RecipeInput Input { get; init; } = new();

    /// <summary>The plan that chose the dimension, if one did.</summary>
    public Plan? Plan { get; init; }

    /// <summary>Reads a recipe file, makes its map and checks the fingerprint.</summary>
    /// <param name="path">The file.</param>
    /// <param name="threads">Threads to use while making the map; 0 means one for each core.</param>
    /// <exception cref="InvalidDataException">The recipe is damaged, or comes from a newer version.</exception>
    public static Recipe Load(string path, int threads = 0)
    {
        using FileStream file = File.OpenRead(path);
        return RecipeReader.Read(file, path, threads);
    }

    /// <summary>Reads a recipe from the text that <see cref="ToJson"/> gave.</summary>
    /// <param name="json">The recipe's text.</param>
    /// <param name="threads">Threads to use while making the map; 0 means one for each core.</param>
    /// <exception cref="InvalidDataException">The recipe is damaged, or comes from a newer version.</exception>
    public static Recipe FromJson(string json, int threads = 0) =>
        RecipeReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(json)), "The text", threads);

    /// <summary>The text of the recipe's file.</summary>
    public string ToJson()
    {
        var text = new ArrayBufferWriter<byte>();
        RecipeWriter.Write(this, piece => text.Write(piece));
        return Encoding.UTF8.GetString(text.WrittenSpan);
    }

    /// <summary>Writes the recipe, whole or not at all.</summary>
    /// <param name="path">The file, by convention NAME.linden.json.</param>
    public void Save(string path) => AtomicFile.Write(path, file => RecipeWriter.Write(this, file.Write));
}
