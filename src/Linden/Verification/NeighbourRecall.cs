namespace Linden;

/// <summary>Finds the ten nearest rows and the ten nearest images of each row of the sample, exactly, and compares them.</summary>
internal sealed unsafe class NeighbourRecall
{
    private const int Neighbours = 10;
    private const int Stride = RowSample.MaxRows;

    private readonly Chunk<double> _passing;
    private readonly Nearest[] _byRow;
    private readonly Nearest[] _byImage;

    private NeighbourRecall(RowSample sample)
    {
        _passing = new Chunk<double>(sample, asRight: false);
        _byRow = [.. sample.Numbers.Select(_ => new Nearest())];
        _byImage = [.. sample.Numbers.Select(_ => new Nearest())];
    }

    public static double Measure(RowSample sample, VerifyOptions options)
    {
        Chunk<double> queries = new Chunk<double>(sample, asRight: true).LoadSample();
        var finders = new NeighbourRecall?[Workers.Resolve(options.Threads)];
        Workers.ForRanges(sample.Original.Rows, sample.ChunkRows, finders.Length, (worker, first, _) =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            NeighbourRecall finder = finders[worker] ??= new NeighbourRecall(sample);
            finder._passing.Load(first);
            finder.Scan(queries, images: false, sample.RowFrame.Scale);
            finder.Scan(queries, images: true, sample.ImageFrame.Scale);
        });

        (long found, long wanted) = (0, 0);
        for (int query = 0; query < queries.Count; query++)
        {
            Neighbour[] Best(Func<NeighbourRecall, Nearest[]> lists) =>
                [.. finders.OfType<NeighbourRecall>().SelectMany(finder => lists(finder)[query].Items).Order().Take(Neighbours)];

            Neighbour[] truth = Best(finder => finder._byRow);
            found += Best(finder => finder._byImage).Count(neighbour => neighbour.TrueDistance <= truth[^1].TrueDistance);
            wanted += truth.Length;
        }

        return (double)found / wanted;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Scan(Chunk<double> queries, bool images, double scale)
    {
        (CentredRows<double> left, CentredRows<double> right) = images ? (_passing.Images, queries.Images) : (_passing.Rows, queries.Rows);
        using var products = new Scratch<double>(Stride * Stride);
        left.Products(right, products.Pointer, Stride);
        double* squares = left.Squares, errorBounds = left.ErrorBounds;
        for (int query = 0; query < queries.Count; query++)
        {
            Nearest nearest = (images ? _byImage : _byRow)[query];
            double own = right.Squares[query] - right.ErrorBounds[query];
            for (int row = 0, count = _passing.Count; row < count; row++)
            {
                // A thread meets rows in order, so one that only ties with the tenth cannot displace it.
                double min = own + squares[row] - errorBounds[row] - (2 * products.Pointer[(row * Stride) + query]);
                double cut = nearest.Cut * scale;
                if (!(min > cut * cut) && cut != 0 && _passing[row].Number != queries[query].Number)
                {
                    PairRatio pair = _passing[row].PairWith(queries[query]);
                    nearest.Offer(new Neighbour(images ? pair.ProjectedDistance : pair.Distance, _passing[row].Number, pair.Distance));
                }
            }
        }
    }

    private readonly record struct Neighbour(double Distance, long Row, double TrueDistance) : IComparable<Neighbour>
    {
        public int CompareTo(Neighbour other) => Distance != other.Distance ? Distance.CompareTo(other.Distance) : Row.CompareTo(other.Row);
    }

    private sealed class Nearest
    {
        public List<Neighbour> Items { get; } = new(Neighbours + 1);

        public double Cut { get; private set; } = double.PositiveInfinity;

        public void Offer(Neighbour neighbour)
        {
            Items.Insert(~Items.BinarySearch(neighbour), neighbour);
            if (Items.Count >= Neighbours)
            {
                Items.RemoveRange(Neighbours, Items.Count - Neighbours);
                Cut = Items[^1].Distance;
            }
        }
    }
}
