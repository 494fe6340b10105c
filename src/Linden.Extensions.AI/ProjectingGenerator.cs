using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using Microsoft.Extensions.AI;
using static System.FormattableString;

namespace Linden.Extensions.AI;

/// <summary>Projects what the inner generator returns. That may be a cache's own objects, so none of them is changed.</summary>
internal sealed class ProjectingGenerator<TInput, TNumber>(
    IEmbeddingGenerator<TInput, Embedding<TNumber>> inner, Projection projection, bool normalize)
    : DelegatingEmbeddingGenerator<TInput, Embedding<TNumber>>(inner)
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    private const int NumbersAtOnce = 1 << 18;

    private const string ClippedKey = "linden.clipped";

    private delegate void Project<T>(ReadOnlySpan<T> rows, Span<T> result, int threads);

    public override async Task<GeneratedEmbeddings<Embedding<TNumber>>> GenerateAsync(
        IEnumerable<TInput> values, EmbeddingGenerationOptions? options = null, CancellationToken cancellationToken = default)
    {
        GeneratedEmbeddings<Embedding<TNumber>> originals =
            await base.GenerateAsync(values, WithoutDimensions(options), cancellationToken).ConfigureAwait(false);
        RequireWidth(originals);
        var results = new GeneratedEmbeddings<Embedding<TNumber>>(originals.Count)
        {
            Usage = originals.Usage,
            AdditionalProperties = originals.AdditionalProperties?.Clone(),
        };
        long rowsAtOnce = Math.Max(1, NumbersAtOnce / (projection.InputDimension + projection.OutputDimension));
        foreach (Embedding<TNumber>[] batch in originals.Chunk((int)rowsAtOnce))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (typeof(TNumber) == typeof(float) || typeof(TNumber) == typeof(Half))
            {
                AddImages<float>(batch, projection.Project, results);
            }
            else
            {
                AddImages<double>(batch, projection.Project, results);
            }
        }

        return results;
    }

    public override object? GetService(Type serviceType, object? serviceKey = null)
    {
        object? service = base.GetService(serviceType, serviceKey);
        if (serviceKey is null && serviceType == typeof(EmbeddingGeneratorMetadata))
        {
            var known = service as EmbeddingGeneratorMetadata;
            return new EmbeddingGeneratorMetadata(
                known?.ProviderName, known?.ProviderUri, known?.DefaultModelId, projection.OutputDimension);
        }

        return serviceKey is null && serviceType == typeof(Projection) ? projection : service;
    }

    private static void ScaleToUnitLength<T>(Span<T> vector)
        where T : IFloatingPointIeee754<T>
    {
        // Dividing by the largest first keeps the squares from overflowing or vanishing.
        T largest = T.Abs(TensorPrimitives.MaxMagnitude<T>(vector));
        if (largest > T.Zero)
        {
            TensorPrimitives.Divide(vector, largest, vector);
            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<T>(vector), vector);
        }
    }

    // A model that honoured the caller's width would shorten its vectors before the map saw them.
    private EmbeddingGenerationOptions? WithoutDimensions(EmbeddingGenerationOptions? options)
    {
        if (options?.Dimensions is not { } asked)
        {
            return options;
        }

        if (asked != projection.OutputDimension)
        {
            throw new ArgumentException(
                Invariant($"The request asks for {asked:N0} dimensions, ")
                + Invariant($"but the projection gives {projection.OutputDimension:N0}. ")
                + "To set the model's own width, call ConfigureOptions after UseProjection.",
                nameof(options));
        }

        options = options.Clone();
        options.Dimensions = null;
        return options;
    }

    // The inner metadata cannot decide this: a request or a later stage may choose another model or width.
    private void RequireWidth(GeneratedEmbeddings<Embedding<TNumber>> originals)
    {
        for (int i = 0; i < originals.Count; i++)
        {
            if (originals[i].Vector.Length != projection.InputDimension)
            {
                string source = originals[i].ModelId is { } model ? $"the model {model}" : "the inner generator";
                throw new InvalidOperationException(
                    Invariant($"Embedding {i} from {source} has {originals[i].Vector.Length:N0} dimensions, ")
                    + Invariant($"but the projection takes {projection.InputDimension:N0}."));
            }
        }
    }

    private void AddImages<T>(Embedding<TNumber>[] batch, Project<T> project, GeneratedEmbeddings<Embedding<TNumber>> results)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int d, int k) = ((int)projection.InputDimension, projection.OutputDimension);
        T[] buffer = ArrayPool<T>.Shared.Rent(batch.Length * (d + k));
        Span<T> rows = buffer.AsSpan(0, batch.Length * d), images = buffer.AsSpan(rows.Length, batch.Length * k);
        for (int i = 0; i < batch.Length; i++)
        {
            TensorPrimitives.ConvertTruncating(batch[i].Vector.Span, rows[(i * d)..]);
        }

        // A service's other cores have requests of their own.
        bool clips = projection.Output.NarrowType == NarrowType.Int8;
        if (!clips)
        {
            project(rows, images, threads: 1);
        }

        for (int i = 0; i < batch.Length; i++)
        {
            Span<T> image = images.Slice(i * k, k);
            AdditionalPropertiesDictionary? properties = batch[i].AdditionalProperties?.Clone();
            if (clips)
            {
                using RowSource row = RowSource.Of<T>(buffer.AsMemory(i * d, d), d, "an embedding");
                (properties ??= [])[ClippedKey] = projection.ProjectNarrow(row, image, threads: 1);
            }

            if (normalize)
            {
                ScaleToUnitLength(image);
            }

            var vector = new TNumber[k];
            TensorPrimitives.ConvertTruncating<T, TNumber>(image, vector);
            if (typeof(TNumber) == typeof(Half) && Array.Exists(vector, TNumber.IsInfinity) && TensorPrimitives.IsFiniteAll<T>(image))
            {
                throw new OverflowException("A projected embedding is too large for Half, which ends at 65,504. Normalize it.");
            }

            results.Add(new Embedding<TNumber>(vector)
            {
                ModelId = batch[i].ModelId,
                CreatedAt = batch[i].CreatedAt,
                AdditionalProperties = properties,
            });
        }

        ArrayPool<T>.Shared.Return(buffer);
    }
}
