namespace Linden;

/// <summary>What one method or textbook bound gives for the arguments of a plan.</summary>
public sealed class PlanAlternative
{
    internal PlanAlternative(Plan asked, string name, long? dimension, string promise) =>
        (Name, OutputDimension, Promise, Reduces) = (name, dimension, promise, dimension < asked.InputDimension);

    /// <summary>The method's name, or the bound's formula.</summary>
    public string Name { get; }

    /// <summary>The method, or null for a textbook bound.</summary>
    public ProjectionMethod? Method { get; internal init; }

    /// <summary>k, or null if it does not fit 64 bits.</summary>
    public long? OutputDimension { get; }

    /// <summary>ε, or NaN if none below 1 holds.</summary>
    public double Epsilon { get; internal init; }

    /// <summary>The bound on the probability of failure, or NaN if the textbook states none.</summary>
    public double Failure { get; internal init; }

    /// <summary>Whether the promise is a theorem or a model. Null if no probability is stated.</summary>
    public Guarantee? Guarantee { get; internal init; }

    /// <summary>What is promised, in a few words.</summary>
    public string Promise { get; }

    /// <summary>Why it does not apply to these arguments, or null if it does.</summary>
    public string? Reason { get; internal init; }

    /// <summary>Whether k is below d.</summary>
    public bool Reduces { get; }
}
