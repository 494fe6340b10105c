using static System.FormattableString;

namespace Linden;

/// <summary>
/// What random codes of some size promise: |⟨x̂, q⟩ − ⟨x, q⟩| ≤ ε·‖x‖·‖q‖ for every coded row x and every query q that was chosen
/// without knowing the seed. Nothing is promised of two coded rows, or of the ratio of a close pair's distances.
/// </summary>
public sealed partial class CodePlan
{
    private CodePlan(long points, int width, int bytes, double failure, ProjectionMethod method, double? epsilon)
    {
        (Points, InputDimension, Bytes, Failure, Method) = (points, width, bytes, failure, method);
        (Epsilon, IsForEpsilon) = (epsilon ?? EpsilonOf(points, width, bytes, failure), epsilon is not null);
    }

    /// <summary>The rows that the promise covers, and as many queries.</summary>
    public long Points { get; }

    /// <summary>The width of the rows.</summary>
    public int InputDimension { get; }

    /// <summary>The size of one row's code, its factors included.</summary>
    public int Bytes { get; }

    /// <summary>The tolerance; NaN if none below 1 holds.</summary>
    public double Epsilon { get; }

    /// <summary>The probability allowed that any inner product is off by more.</summary>
    public double Failure { get; }

    /// <summary>The rotation.</summary>
    public ProjectionMethod Method { get; }

    /// <summary>Exact for the orthogonal rotation, and modelled for hadamard.</summary>
    public Guarantee Guarantee => Method.Guarantee();

    private bool IsForEpsilon { get; }

    /// <summary>Finds the fewest bytes that keep an ε.</summary>
    /// <param name="points">The number of rows, or of queries if that is greater.</param>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="epsilon">The tolerance, strictly between 0 and 1.</param>
    /// <param name="failure">The probability allowed that any inner product is off by more.</param>
    /// <param name="method">Hadamard or orthogonal. By default orthogonal up to 2,048 dimensions, for its exact law.</param>
    /// <exception cref="ArgumentException">An argument is out of range, or not even 8 bits a coordinate keep the ε.</exception>
    public static CodePlan ForEpsilon(
        long points, long inputDimension, double epsilon, double failure = Plan.DefaultFailure, ProjectionMethod? method = null)
    {
        Require.Fraction(epsilon, "Epsilon");
        CodePlan finest = ForBytes(points, inputDimension, CodeSizes.MaxBytes(CodeSizes.RequireWidth(inputDimension)), failure, method);
        if (!(finest.Epsilon <= epsilon))
        {
            throw new ArgumentException(Invariant($"No code keeps ε = {epsilon} for {points:N0} points of {inputDimension:N0} dimensions. ")
                + Invariant($"The finest, of {finest.Bytes:N0} bytes, keeps {finest.Epsilon * 1.005:G3}."));
        }

        int width = finest.InputDimension;
        long bytes =
            Bisection.MinInteger(CodeSizes.MinBytes - 1, finest.Bytes, size => EpsilonOf(points, width, (int)size, failure) <= epsilon);
        return new CodePlan(points, width, (int)bytes, failure, finest.Method, epsilon);
    }

    /// <summary>Finds the ε that codes of some size keep.</summary>
    /// <param name="points">The number of rows, or of queries if that is greater.</param>
    /// <param name="inputDimension">The width of the rows.</param>
    /// <param name="bytes">The size of one row's code. <see cref="Codec.BytesFor"/> turns bits into bytes.</param>
    /// <param name="failure">The probability allowed that any inner product is off by more.</param>
    /// <param name="method">Hadamard or orthogonal. By default orthogonal up to 2,048 dimensions, for its exact law.</param>
    public static CodePlan ForBytes(
        long points, long inputDimension, int bytes, double failure = Plan.DefaultFailure, ProjectionMethod? method = null)
    {
        const int MaxDefaultOrthogonal = 2048;
        Require.AtLeast(1, points, "The number of points");
        Require.Fraction(failure, "The chance of failure");
        int width = CodeSizes.RequireWidth(inputDimension);
        CodeSizes.RequireBytes(width, bytes);
        method ??= width <= MaxDefaultOrthogonal ? ProjectionMethod.Orthogonal : ProjectionMethod.Hadamard;
        return new CodePlan(points, width, bytes, failure, CodeSizes.RequireRotation(method.Value, width), epsilon: null);
    }

    private static double EpsilonOf(long points, int width, int bytes, double failure) =>
        CodeLaw.Epsilon(width, CodeLaw.Expected(width, bytes, points), points, failure) is < 1 and double epsilon ? epsilon : double.NaN;
}
