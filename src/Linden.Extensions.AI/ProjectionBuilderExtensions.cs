using System.Numerics;
using Microsoft.Extensions.AI;

namespace Linden.Extensions.AI;

/// <summary>Adds a <see cref="Projection"/> to a pipeline of embedding generators.</summary>
public static class ProjectionBuilderExtensions
{
    /// <summary>Makes the generator return projected embeddings, and report their width in its metadata.</summary>
    /// <remarks>
    /// A request's <see cref="EmbeddingGenerationOptions.Dimensions"/> is the width that the caller gets. It must be unset or
    /// the map's output dimension, or the request throws <see cref="ArgumentException"/>; the inner generator does not see it.
    /// An inner embedding that is not as wide as the map's input throws <see cref="InvalidOperationException"/>.
    /// Results have the form of <see cref="Projection.Output"/>. Under int8 they are whole numbers, and each embedding's additional
    /// property "linden.clipped" counts its values that were clipped.
    /// </remarks>
    /// <typeparam name="TInput">What is embedded, such as <see cref="string"/>.</typeparam>
    /// <typeparam name="TNumber"><see cref="float"/>, <see cref="double"/> or <see cref="Half"/>.</typeparam>
    /// <param name="builder">The pipeline. Earlier stages see projected embeddings; later ones, the originals.</param>
    /// <param name="projection">The map. Stored vectors and their queries need the same one.</param>
    /// <param name="normalize">Whether to scale each result to length 1. A zero vector stays zero.</param>
    /// <returns>The same builder.</returns>
    /// <example><code>
    /// var small = generator.AsBuilder().UseProjection(Projection.Load("embeddings.linden.json")).Build();
    /// </code></example>
    public static EmbeddingGeneratorBuilder<TInput, Embedding<TNumber>> UseProjection<TInput, TNumber>(
        this EmbeddingGeneratorBuilder<TInput, Embedding<TNumber>> builder, Projection projection, bool normalize = false)
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(projection);
        if (normalize && projection.Output != new OutputForm())
        {
            // Normalising must come before the rounding, so it is left to the map.
            projection = projection.Output is { Normalize: false, Scale: not null }
                ? throw new ArgumentException("The map's int8 scale is for images that are not normalised.", nameof(normalize))
                : projection.WithOutput(projection.Output with { Normalize = true });
            normalize = false;
        }

        return builder.Use(inner => new ProjectingGenerator<TInput, TNumber>(inner, projection, normalize));
    }
}
