using System.Numerics;
using System.Runtime.CompilerServices;

namespace Linden.Formats;

/// <summary>Settles the form of a projection's output: from the recipe in use, the options, the format and, for int8, the data.</summary>
internal static class OutputChoice
{
    // Rounding that moves a row by more than this share of its length is worth a notice.
    private const double LargeShift = 0.1;

    /// <summary>The form, with int8's scale only if a recipe has it. Options may add to a recipe's form, but not undo it.</summary>
    public static OutputForm Of(ProjectFileOptions options, Recipe? used, VectorOutput vectors, Destination destination)
    {
        OutputForm kept = used?.Projection.Output ?? OutputForm.Plain;
        string? asked = options.Precision is { } wide
            ? Wording.Name(wide)
            : OutputWording.TypeName(new() { NarrowType = options.NarrowType });
        if (OutputWording.TypeName(kept) is { } type && asked is not null && asked != type)
        {
            throw new ArgumentException($"--dtype {asked} cannot go with --using {options.Using}, which gives {type}.");
        }

        if (options.Normalize && kept is { Normalize: false, Scale: not null })
        {
            throw new ArgumentException($"--normalize cannot go with --using {options.Using}, whose int8 scale is for other lengths.");
        }

        NarrowType narrow = kept.NarrowType != NarrowType.None ? kept.NarrowType : asked is null
            ? vectors.OwnNarrowType
            : options.NarrowType;
        vectors.RequireHolds(narrow);
        OutputForm form = kept with { Normalize = kept.Normalize || options.Normalize, NarrowType = narrow };
        bool hasRecipeBeside = !FileIdentity.IsStandardOutput(destination.Output) && !FileIdentity.IsSpecial(destination.Output);
        return form != kept && destination.Recipe is null && (hasRecipeBeside || form.LacksScale)
            ? throw new ArgumentException(
                (form.LacksScale ? "int8's scale must be kept in a new recipe" : $"These choices are not in {options.Using}")
                + (hasRecipeBeside ? ", and the recipe in use is the one beside the output. Choose another -o." : ". Give --recipe FILE."))
            : form;
    }

    /// <summary>Reads the input through, for the scale that clips none of it. A maximum does not depend on the threads.</summary>
    public static OutputForm WithScale(OutputForm form, VectorReader reader, Projection map, Precision precision, Job job) =>
        form.Spanning(precision == Precision.Float32 ? Largest<float>(form, reader, map, job) : Largest<double>(form, reader, map, job));

    /// <summary>Says what was lost that a user would not expect.</summary>
    public static void Warn(OutputForm form, OutputTally tally, Job job)
    {
        if (tally.Clipped > 0)
        {
            job.Notice(
                $"Values beyond the recipe's int8 range of ±{OutputForm.Int8Limit * form.Scale:G4} were clipped: {tally.Clipped:N0}.");
        }

        if (tally.VanishedRows > 0 || (tally.Clipped == 0 && tally.MaxRelativeShift > LargeShift))
        {
            job.Notice(
                $"Some rows are too short for {OutputWording.TypeName(form)}: rounding moved one by {tally.MaxRelativeShift * 100:F0}% "
                + $"of its length, and made {tally.VanishedRows:N0} zero."
                    + (form.Normalize ? "" : " --normalize or float32 avoids that."));
        }
    }

    private static double Largest<T>(OutputForm form, VectorReader reader, Projection map, Job job)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var transform = new Transform(map);
        BatchShape shape = BatchShape.For(reader, Unsafe.SizeOf<T>(), job.Threads, map.OutputDimension, false, map.PrefersLargeBatches);
        Stage stage = job.Begin("Choosing int8's scale", reader.Rows, "row");
        var keeping = new Lock();
        double largest = 0;
        new BatchPass<T>(reader, batch => transform.Claim(reader, batch, shape.Rows), stage.Advance).Run(shape.Workers, () =>
        {
            var images = new Batch<T>();
            return input =>
            {
                transform.Apply(reader, input, images, shape.ThreadsEach);
                double own = form.Largest(images.Values, map.OutputDimension);
                lock (keeping)
                {
                    largest = Math.Max(largest, own);
                }
            };
        });
        return largest;
    }
}
