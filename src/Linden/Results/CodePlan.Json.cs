namespace Linden;

/// <content>What <c>linden plan --codes</c> prints.</content>
public sealed partial class CodePlan
{
    /// <summary>The promise, the saving and the command that keeps it, as lines of text.</summary>
    public string Summary => Wording.Lines(() => double.IsNaN(Epsilon) ? [NoPromise()] :
    [
        $"{Wording.Count(Points, "row")} of {Wording.Count(InputDimension, "dimension")} can be coded in {Bytes:N0} bytes each: "
            + $"{Wording.Size((double)Points * Bytes)}, "
            + $"against {Wording.Size((double)Points * InputDimension * sizeof(float))} as float32.",
        CodeWording.Promise(Epsilon, Points),
        CodeWording.Chance(Method, Failure),
        CodeWording.NotPromised,
        "The size allows for the worst row that a model expects; compress measures every row, and reports the ε that they keep.",
        $"To do it:\n  {Command}",
    ]);

    // Repeats all the plan's arguments, so that compress makes the same promise.
    private string Command => "linden compress vectors.npy -o vectors.linden "
        + (IsForEpsilon ? $"--eps {Epsilon}" : $"--bytes {Bytes} --codes random")
        + $" --method {Method.Name()} --points {Points}"
        + (Failure == Plan.DefaultFailure ? "" : $" --failure {Failure}");

    /// <summary>The object that <c>linden plan --codes --json</c> prints.</summary>
    public string ToJson() => JsonFields.Text(fields => fields
        .Add("points", Points)
        .Add("input_dim", (long)InputDimension)
        .Add("bytes", (long)Bytes)
        .Add("eps", Epsilon)
        .Add("failure", Failure)
        .Add("method", Method.Name())
        .Add("guarantee", Wording.Name(Guarantee))
        .Add("command", double.IsNaN(Epsilon) ? null : Command)
        .Add("advice", double.IsNaN(Epsilon) ? NoPromise() : null));

    private string NoPromise()
    {
        const double LooseEpsilon = 0.5;
        bool reachable = EpsilonOf(Points, InputDimension, CodeSizes.MaxBytes(InputDimension), Failure) <= LooseEpsilon;
        return $"With {Bytes:N0} bytes a row, no --eps below 1 can be promised for {Wording.Count(Points, "row")} "
            + $"of {Wording.Count(InputDimension, "dimension")}."
            + (reachable
                ? $"\nFor --eps {LooseEpsilon}, give --bytes {ForEpsilon(Points, InputDimension, LooseEpsilon, Failure, Method).Bytes}."
                : "");
    }
}
