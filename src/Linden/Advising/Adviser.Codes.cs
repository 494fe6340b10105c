using static System.FormattableString;

namespace Linden;

/// <content>The choices that give codes.</content>
internal sealed partial class Adviser
{
    // A rotation makes a sparse row dense, so coding costs rows × columns however few the non-zeros are.
    private const long MaxSparseCodedNumbers = 1 << 27;

    private CodecOptions Coding => new()
    {
        Metric = _options.Metric,
        Seed = _options.Seed,
        Threads = _run.Threads,
        CancellationToken = _run.CancellationToken,
        AfterStep = () =>
        {
            _options.OnStep?.Invoke(_step - 1, Steps, "codes");
            Garbage.Release();
        },
    };

    private AdviceAnswer? FewestCodeBytes()
    {
        Begin("fewest bytes");
        if (_rows.Width > (_rows.IsSparse ? CodeSizes.MaxSparseInputDimension : CodeSizes.MaxInputDimension)
            || (_rows.IsSparse && _rows.Rows * _rows.Width > MaxSparseCodedNumbers))
        {
            _leftOut.Add(Invariant($"Codes are left out, since they would treat all {_rows.Width:N0} columns of every row. ")
                + "To try them, project the rows first, and ask for advice on the result.");
            Begin("codes");
            return null;
        }

        AdviceAnswer? first = Coded(onlyRandom: false), best = Smaller(null, first);

        // With few rows the learnt book is much of the file, and random codes need none.
        if (first is { Point.Choice: AdviceChoice.LearntCodes } && first.FileBytes > 1.1 * first.Point.Bytes * _rows.Rows)
        {
            best = Smaller(best, Coded(onlyRandom: true));
            if (best?.Point.Choice == AdviceChoice.RandomCodes && first.Point.Bytes < best.Point.Bytes)
            {
                _leftOut.Add(Invariant($"Learnt codes need only {first.Point.Bytes:N0} bytes a row, ")
                    + "but for so few rows their code book makes the file larger.");
            }
        }

        Begin("codes");
        try
        {
            MeasureCodes((int?)(best ?? first)?.Point.Bytes ?? Codec.BytesFor(_rows.Width, Math.Min(4, 8192.0 / _rows.Width)));
        }
        catch (ArgumentException) when (first is null)
        {
            // Some row cannot be coded, which the notes already say.
        }

        return best;
    }

    private AdviceAnswer? Coded(bool onlyRandom)
    {
        try
        {
            (Codec codec, RecallEstimate estimate) =
                _whole.Trial.FewestBytes(_options.Recall, Coding with { Codes = onlyRandom ? CodeKind.Random : null });
            AdviceAnswer answer = Answer(Keep(_whole.Point(codec, estimate)));
            long book = CodeFileHeader.Size + CodeBookFormat.Write(codec.Book, CodeOrigin.Unknown).Length;
            return new(answer.Point, answer.FileBytes + book) { Commands = _commands.Compress(onlyRandom) };
        }
        catch (ArgumentException refusal)
        {
            _leftOut.Add(refusal.Message);
            return null;
        }
    }

    /// <summary>Both kinds of codes at some sizes around the answer's. The small sizes of the learnt ones are also re-ranked.</summary>
    private void MeasureCodes(int answer)
    {
        int width = (int)_rows.Width;
        int[] sizes = [.. new[] { answer / 4, answer / 2, answer, answer * 3 / 2 }
            .Select(bytes => Math.Clamp(bytes, CodeSizes.MinBytes, CodeSizes.MaxBytes(width))).Distinct()];
        RowSource training = _cheap.Trial.Training;
        int[] learnable = [.. sizes.Where(bytes => CodeLearner.Repays(_rows.Rows, width, bytes))];
        if (learnable is [])
        {
            _leftOut.Add("Learnt codes are left out, since the rows are too few, or too wide, to repay a code book.");
        }

        void Measure(AdviceChoice choice, int[] some, Func<int, Codec> make, bool reranks)
        {
            foreach (int bytes in some.Where(bytes => !_points.Exists(point => point.Choice == choice && point.Bytes == bytes)))
            {
                Codec codec = make(bytes);
                AdvicePoint[] points = reranks && bytes < answer ? _cheap.CodedAndReranked(codec) : [_cheap.Coded(codec)];
                Array.ForEach(points, point => Keep(point));
            }
        }

        Measure(AdviceChoice.RandomCodes, sizes, bytes => Codec.Create(width, bytes, Coding), reranks: learnable is []);
        if (learnable is [.., int most])
        {
            var learner = new CodeLearner(training, most, Coding);
            Measure(AdviceChoice.LearntCodes, learnable, bytes => new Codec(learner.Book(bytes, null)), reranks: true);
        }
    }
}
