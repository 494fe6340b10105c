using System.Numerics;
using Linden.Extensions.AI;
using Microsoft.Extensions.AI;
using Microsoft.Extensions.DependencyInjection;

namespace Linden.Integration.Tests;

public sealed class MiddlewareTests
{
    private const int D = 384, K = 48;

    private static readonly Projection Map = Projection.Create(ProjectionMethod.Hadamard, D, K, seed: 5);

    [Theory]
    [InlineData(1)]
    [InlineData(1500)]
    public async Task EmbeddingsAreTheLibrarysOwnBits(int count)
    {
        var expected = new float[count * K];
        Map.Project(Originals(count), expected);
        var results = await new Model<float>().AsBuilder().UseProjection(Map).Build().GenerateAsync(Enumerable.Range(1, count));
        Assert.Equal(count, results.Count);
        Assert.Equal(expected, results.SelectMany(each => each.Vector.ToArray()));
    }

    [Fact]
    public async Task TheMapsOutputFormIsHonouredAndClippingIsCounted()
    {
        double[] image = Images.Of(Map, Originals(1));
        double length = Math.Sqrt(image.Sum(x => x * x));
        double[] steps = [.. image.Select(x => Math.Round(x / length * 1024))];
        Projection narrow = Map.WithOutput(new() { Normalize = true, NarrowType = NarrowType.Int8, Scale = 1.0 / 1024 });
        Embedding<double> result = await new Model<double>().AsBuilder().UseProjection(narrow).Build().GenerateAsync(1);
        Assert.Equal(steps.Select(x => Math.Clamp(x, -127, 127)), result.Vector.ToArray());
        Assert.Equal(steps.LongCount(x => Math.Abs(x) > 127), result.AdditionalProperties["linden.clipped"]);
    }

    [Fact]
    public async Task OverflowOfHalfIsNotSilent()
    {
        using var generator = new Model<Half> { Scale = 15_000 }.AsBuilder()
            .UseProjection(Projection.Create(ProjectionMethod.Gaussian, D, 8)).Build();
        await Assert.ThrowsAsync<OverflowException>(() => generator.GenerateAsync(Enumerable.Range(1, 20)));
    }

    [Fact]
    public async Task DoublesAndHalvesKeepTheirType()
    {
        double[] expected = Images.Of(Map, Originals(1));
        var doubles = await new Model<double>().AsBuilder().UseProjection(Map).Build().GenerateVectorAsync(1);
        var halves = await new Model<Half>().AsBuilder().UseProjection(Map).Build().GenerateVectorAsync(1);
        Assert.Equal(expected, doubles.ToArray());
        Images.AssertClose(expected, halves.ToArray(), 2e-3);
    }

    [Theory]
    [InlineData(1f)]
    [InlineData(1e-25f)]
    [InlineData(1e25f)]
    public async Task NormalisingKeepsTheDirection(float scale)
    {
        double[] image = Images.Of(Map, Originals(1));
        double length = Math.Sqrt(image.Sum(x => x * x));
        using var generator = new Model<float> { Scale = scale }.AsBuilder().UseProjection(Map, normalize: true).Build();
        Images.AssertClose([.. image.Select(x => x / length)], (await generator.GenerateVectorAsync(1)).ToArray());
    }

    [Fact]
    public async Task NormalisingLeavesZeroAndNothingAlone()
    {
        using var generator = new Model<float> { Scale = 0 }.AsBuilder().UseProjection(Map, normalize: true).Build();
        Assert.Equal(new float[K], (await generator.GenerateVectorAsync(1)).ToArray());
        Assert.Empty(await generator.GenerateAsync([]));
    }

    [Fact]
    public async Task AServiceHasTheNewWidthAndAllElseOfTheModel()
    {
        var model = new Model<float>();
        var services = new ServiceCollection();
        services.AddEmbeddingGenerator(model).UseProjection(Map);
        await using (ServiceProvider provider = services.BuildServiceProvider())
        {
            var generator = provider.GetRequiredService<IEmbeddingGenerator<int, Embedding<float>>>();
            EmbeddingGeneratorMetadata metadata = generator.GetService<EmbeddingGeneratorMetadata>();
            Assert.Equal(K, metadata.DefaultModelDimensions);
            Assert.Equal(("tests", "noise"), (metadata.ProviderName, metadata.DefaultModelId));
            Assert.Same(Map, generator.GetService<Projection>());
            Assert.Same(model, generator.GetService<Model<float>>());
            Assert.Null(generator.GetService<EmbeddingGeneratorMetadata>("key"));

            var results = await generator.GenerateAsync([7, 8]);
            Assert.Equal((2, "reply"), (results.Usage.InputTokenCount, results.AdditionalProperties["kind"]));
            Assert.Equal((K, "noise", 8), (results[1].Dimensions, results[1].ModelId, results[1].AdditionalProperties["input"]));
            Assert.Equal(DateTimeOffset.UnixEpoch, results[1].CreatedAt);
            Assert.Equal(D, model.LastReply[1].Dimensions);
        }

        Assert.True(model.Disposed);
    }

    [Fact]
    public void AModelWithoutMetadataStillReportsTheWidth()
    {
        using var generator = new Model<float> { Metadata = null }.AsBuilder().UseProjection(Map).Build();
        Assert.Equal(K, generator.GetService<EmbeddingGeneratorMetadata>().DefaultModelDimensions);
    }

    [Fact]
    public async Task RequestedDimensionsAreTheResults()
    {
        var model = new Model<float>();
        using var generator = model.AsBuilder().UseProjection(Map).Build();
        var wrong = await Assert.ThrowsAsync<ArgumentException>(() => generator.GenerateAsync([1], new() { Dimensions = D }));
        Assert.Contains("asks for 384 dimensions, but the projection gives 48", wrong.Message);
        Assert.Null(model.LastReply);

        var options = new EmbeddingGenerationOptions { Dimensions = K, ModelId = "other" };
        Embedding<float> result = await generator.GenerateAsync(1, options);
        Assert.Equal((K, "other", K), (result.Dimensions, result.ModelId, options.Dimensions));
    }

    [Fact]
    public async Task AModelOfAnotherWidthIsRefusedUntilALaterStageSetsIt()
    {
        Projection narrow = Projection.Create(ProjectionMethod.Gaussian, D / 2, K);
        var builder = new Model<float>().AsBuilder().UseProjection(narrow);
        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => builder.Build().GenerateAsync([1]));
        Assert.Equal("Embedding 0 from the model noise has 384 dimensions, but the projection takes 192.", error.Message);

        using var generator = builder.ConfigureOptions(options => options.Dimensions = D / 2).Build();
        Images.AssertClose(Images.Of(narrow, Npy.Noise(D / 2)), (await generator.GenerateVectorAsync(1)).ToArray());
    }

    [Fact]
    public async Task ErrorsAndCancellationPassThrough()
    {
        var fault = new TimeoutException();
        using var failing = new Model<float> { Wait = _ => throw fault }.AsBuilder().UseProjection(Map).Build();
        Assert.Same(fault, await Assert.ThrowsAsync<TimeoutException>(() => failing.GenerateAsync([1])));

        using var stop = new CancellationTokenSource();
        using var slow = new Model<float> { Wait = token => Task.Delay(-1, token) }.AsBuilder().UseProjection(Map).Build();
        Task request = slow.GenerateAsync([1], null, stop.Token).WaitAsync(TimeSpan.FromMinutes(1));
        await stop.CancelAsync();
        Assert.Equal(stop.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => request)).CancellationToken);
    }

    private static float[] Originals(int count) => [.. Enumerable.Range(1, count).SelectMany(seed => Npy.Noise(D, seed))];

    /// <summary>Embeds a number as the noise of that seed, as wide as the request asks.</summary>
    private sealed class Model<T> : IEmbeddingGenerator<int, Embedding<T>>
        where T : INumber<T>
    {
        public float Scale { get; init; } = 1;

        public Func<CancellationToken, Task> Wait { get; init; } = _ => Task.CompletedTask;

        public EmbeddingGeneratorMetadata Metadata { get; init; } = new("tests", null, "noise", D);

        public GeneratedEmbeddings<Embedding<T>> LastReply { get; private set; }

        public bool Disposed { get; private set; }

        public async Task<GeneratedEmbeddings<Embedding<T>>> GenerateAsync(
            IEnumerable<int> values, EmbeddingGenerationOptions options = null, CancellationToken cancellationToken = default)
        {
            await Wait(cancellationToken);
            return LastReply = new(values.Select(seed => Embed(seed, options)))
            {
                Usage = new() { InputTokenCount = values.Count() },
                AdditionalProperties = new() { ["kind"] = "reply" },
            };
        }

        public object GetService(Type serviceType, object serviceKey = null) =>
            serviceKey is null ? new object[] { this, Metadata }.FirstOrDefault(serviceType.IsInstanceOfType) : null;

        public void Dispose() => Disposed = true;

        private Embedding<T> Embed(int seed, EmbeddingGenerationOptions options) =>
            new(Array.ConvertAll(Npy.Noise(options?.Dimensions ?? D, seed), x => T.CreateChecked(x * Scale)))
            {
                ModelId = options?.ModelId ?? "noise",
                CreatedAt = DateTimeOffset.UnixEpoch,
                AdditionalProperties = new() { ["input"] = seed },
            };
    }
}
