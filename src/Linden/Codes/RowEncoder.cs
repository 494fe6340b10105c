using static System.FormattableString;

namespace Linden;

/// <summary>Encodes and decodes rows on the calling thread. A row's code does not depend on the rows beside it.</summary>
internal static unsafe class RowEncoder
{
    private const int NumbersAtOnce = 1 << 16;

    // A learnt book may keep almost nothing of an unusual row. To unbias that fully would only magnify noise.
    private const double MaxMagnification = 2;

    /// <summary>The rows that stay in the cache from rotating to rounding: whole vectors of rows, and whole tiles of the product.</summary>
    public static int PieceRows(CodeBook book) => book.Width > NumbersAtOnce / 16 ? 16 : book.Width > NumbersAtOnce / 96 ? 48 : 96;

    /// <summary>Encodes a piece of rows. <paramref name="rowErrors"/> may be null, or gets each row's relative error.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static CodeErrors Encode<T>(CodeBook book, InstructionSet set, T* rows, int count, long firstRow, byte* codes, double* rowErrors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CodeLayout layout = book.Layout;
        int lanes = set.Lanes<float>(), rotatedWidth = book.Rotation.OutputDimension;
        Span<RowPlacement> placements = stackalloc RowPlacement[count];
        using Scratch<float> placed = new((long)count * book.Width), rotated = new((long)count * rotatedWidth);
        using Scratch<float> columns = new(3L * layout.Coordinates * lanes), words = new((layout.Words + (long)EncodedSum.Count) * lanes);
        for (int row = 0; row < count; row++)
        {
            float* values = placed.Pointer + ((long)row * book.Width);
            placements[row] = RowPlacement.Of(rows + ((long)row * book.Width), book.Metric, book.Centre, values);
            Normalise(values, book.Width, double.IsNaN(placements[row].Length) ? throw OutOfRange(firstRow + row) : placements[row].Length);
        }

        book.Rotation.Apply(placed.Pointer, count, rotated.Pointer, threads: 1);
        float* sums = words.Pointer + (layout.Words * lanes), work = columns.Pointer + ((long)layout.Coordinates * lanes);
        CodeErrors errors = default;
        for (int first = 0; first < count; first += lanes)
        {
            int some = Math.Min(lanes, count - first);
            RowLanes.Gather(
                rotated.Pointer + ((long)first * rotatedWidth), rotatedWidth, some, layout.Coordinates, 1, columns.Pointer, lanes);
            set.Run<float, TrellisEncodeKernel>(new(layout, columns.Pointer, work, words.Pointer, sums));
            for (int lane = 0; lane < some; lane++)
            {
                // The last word may run over into the factors, which are written next.
                byte* code = codes + ((long)(first + lane) * layout.Bytes);
                for (int word = 0; word < layout.Words; word++)
                {
                    Unsafe.WriteUnaligned(code + (4 * word), ((uint*)words.Pointer)[(word * lanes) + lane]);
                }

                (double kappa, double bias) = WriteFactors(book, placements[first + lane], sums + lane, lanes, new(code, layout.Bytes));
                double error = Math.Sqrt((kappa * kappa) + (bias * bias));
                errors = errors.With(new(kappa, bias, error > book.UnusualError ? 1 : 0));
                if (rowErrors is not null)
                {
                    rowErrors[first + lane] = error;
                }
            }
        }

        GC.KeepAlive(book);
        return errors;
    }

    /// <summary>Decodes a piece of rows.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Decode<T>(CodeBook book, InstructionSet set, byte* codes, int count, T* rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CodeLayout layout = book.Layout;
        int lanes = set.Lanes<float>(), rotatedWidth = book.Rotation.OutputDimension;
        using Scratch<float> placed = new((long)count * book.Width), rotated = new((long)count * rotatedWidth);
        using Scratch<float> columns = new((long)layout.Coordinates * lanes), words = new((long)layout.Words * lanes);
        new Span<float>(rotated.Pointer, count * rotatedWidth).Clear();
        for (int first = 0; first < count; first += lanes)
        {
            int some = Math.Min(lanes, count - first);
            for (int lane = 0; lane < some; lane++)
            {
                ToLane(codes + ((long)(first + lane) * layout.Bytes), layout.Words, words.Pointer + lane, lanes);
            }

            set.Run<float, TrellisDecodeKernel>(new(layout, words.Pointer, columns.Pointer, null, null));
            RowLanes.Scatter(
                columns.Pointer, lanes, layout.Coordinates, rotated.Pointer + ((long)first * rotatedWidth), rotatedWidth, some);
        }

        book.Rotation.ApplyTransposed(rotated.Pointer, count, placed.Pointer, threads: 1);
        for (int row = 0; row < count; row++)
        {
            var factors = RowFactors.Read(new ReadOnlySpan<byte>(codes + ((long)row * layout.Bytes), layout.Bytes), layout.FactorBytes);
            T* result = rows + ((long)row * book.Width);
            if (factors.IsZero)
            {
                new Span<T>(result, book.Width).Clear();
            }
            else
            {
                WideSums.Unplace(placed.Pointer + ((long)row * book.Width), book.ScaleOf(factors), book.Centre, result);
            }
        }

        GC.KeepAlive(book);
    }

    /// <summary>For rotated rows of length 1, the estimates that their codes would give of their inner products with themselves.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SelfProducts(CodeBook book, InstructionSet set, float* rotated, Span<(double Whole, double Coarse)> products)
    {
        CodeLayout layout = book.Layout;
        int lanes = set.Lanes<float>(), rotatedWidth = book.Rotation.OutputDimension;
        using var room = new Scratch<float>(((3L * layout.Coordinates) + layout.Words + (int)EncodedSum.Count) * lanes);
        float* work = room.Pointer + ((long)layout.Coordinates * lanes), words = work + (2L * layout.Coordinates * lanes);
        float* sums = words + (layout.Words * lanes);
        for (int first = 0; first < products.Length; first += lanes)
        {
            int some = Math.Min(lanes, products.Length - first);
            RowLanes.Gather(rotated + ((long)first * rotatedWidth), rotatedWidth, some, layout.Coordinates, 1, room.Pointer, lanes);
            set.Run<float, TrellisEncodeKernel>(new(layout, room.Pointer, work, words, sums));
            for (int lane = 0; lane < some; lane++)
            {
                float* own = sums + lane;
                double whole = (own[(int)EncodedSum.Energy * lanes] + own[(int)EncodedSum.ErrorAlong * lanes]) / Kept(book, own, lanes);
                double coarse =
                    NearEnergy(book, own, lanes) * own[(int)EncodedSum.Coarse * lanes] / own[(int)EncodedSum.NearCoarse * lanes];
                products[first + lane] = (whole > 0 ? Math.Min(1, whole) : 0, coarse > 0 ? Math.Min(1, coarse) : 0);
            }
        }
    }

    /// <summary>Puts a code's planes in one lane of a vector for each word.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void ToLane(byte* code, int words, float* lane, int lanes)
    {
        for (int word = 0; word < words; word++)
        {
            ((uint*)lane)[word * lanes] = Unsafe.ReadUnaligned<uint>(code + (4 * word));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Normalise(float* values, int count, double length)
    {
        float inverse = length > 0 ? (float)(1 / length) : 0;
        int i = 0;
        for (; i <= count - Vector<float>.Count; i += Vector<float>.Count)
        {
            (Vector.Load(values + i) * inverse).Store(values + i);
        }

        for (; i < count; i++)
        {
            values[i] *= inverse;
        }
    }

    public static ArgumentException OutOfRange(long row) => new(
        Invariant($"Row {row} (counting from 0) cannot be coded: its numbers must be finite, and its length must be 0 or from ")
        + Invariant($"{RowPlacement.MinLength:0e0} to {RowPlacement.MaxLength:0e0}. Scale the rows."));

    /// <summary>The inner product of a row with its expected neighbour.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double NearEnergy(CodeBook book, float* sums, int lanes) =>
        sums[(int)EncodedSum.NearEnergy * lanes] + (book.Layout.RestAffinity * Math.Max(0, 1.0 - sums[(int)EncodedSum.Energy * lanes]));

    /// <summary>The share of that inner product which a learnt code keeps.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double Kept(CodeBook book, float* sums, int lanes) => Math.Max(
        (sums[(int)EncodedSum.NearEnergy * lanes] + sums[(int)EncodedSum.NearErrorAlong * lanes]) / NearEnergy(book, sums, lanes),
        1 / (MaxMagnification * book.Layout.Gain));

    /// <summary>Returns the parts of the row's error across it and along it, as shares of its length.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (double Kappa, double Bias) WriteFactors(CodeBook book, RowPlacement row, float* sums, int lanes, Span<byte> code)
    {
        CodeLayout layout = book.Layout;
        int size = layout.FactorBytes;
        if (row.Length == 0)
        {
            code.Clear();
            (row.IsZero && book.MarksZeros ? RowFactors.Zero : default).Write(code, size, 0);
            return (0, 0);
        }

        // The rounded row a is the stored levels times this step.
        double step = sums[(int)EncodedSum.Scale * lanes] / layout.Gain, along = sums[(int)EncodedSum.ErrorAlong * lanes];
        double energy = layout.Coordinates == book.Width ? 1 : Math.Min(1, sums[(int)EncodedSum.Energy * lanes]);
        double product = energy + along;
        double across = sums[(int)EncodedSum.ErrorSquare * lanes] - (along * along) + ((1 - energy) * (energy + (2 * along)));

        // The ratio makes the inner product with the row's expected neighbour exact. For random codes, that is the row itself.
        double near = NearEnergy(book, sums, lanes), ratio = step / (book.IsLearnt ? Kept(book, sums, lanes) : Math.Max(product, 1e-30));

        RowFactors factors;
        if (book.HasAlong)
        {
            float scale = RowFactors.RoundLength(row.Length * ratio, size);
            factors = new(scale, RowFactors.AlongField(row.Product / book.CentreLength / scale, size));
        }
        else
        {
            // Random codes unbias the scale itself. Learnt ones let it follow the rounded length, whose error then cancels in distances.
            float length = RowFactors.RoundLength(row.Length, size);
            factors = new(length, RowFactors.RatioField(book.IsLearnt ? ratio : ratio * row.Length / length, size));
        }

        double stored = book.ScaleOf(factors) / (book.HasAlong ? row.Length : factors.Length);
        factors.Write(code, size, RowFactors.CoarseByte(near / (sums[(int)EncodedSum.NearCoarse * lanes] * stored)));
        double gain = book.ScaleOf(factors) / row.Length / step;
        return (gain * Math.Sqrt(Math.Max(0, across)), Math.Abs((gain * product) - 1));
    }
}
