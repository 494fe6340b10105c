namespace Linden;

/// <content>A map's description as JSON.</content>
public sealed partial class Projection
{
    /// <summary>
    /// The map's shape and evidence, as a JSON object with the fields of the command and Python. To store a map, use its
    /// <see cref="Recipe"/>.
    /// </summary>
    public string ToJson() => JsonFields.Text(fields => OutputWording.Add(AddShape(fields), Output)
        .Add("prefers_large_batches", PrefersLargeBatches)
        .Add("restore_refusal", RestoreRefusal)
        .AddObject("fit", Evidence, (inner, _) => FitWording.AddEvidence(inner, this))
        .AddObject("neighbours", NeighbourEvidence, (inner, known) => NeighbourWording.AddEvidence(inner, known!)));

    internal JsonFields AddShape(JsonFields fields)
    {
        fields.Add("input_dim", InputDimension).Add("dim", (long)OutputDimension).Add("method", Method.Name());
        fields.Writer.WriteNumber("seed", Seed);
        return fields.Add("nonzeros", (long?)NonZeros);
    }
}
