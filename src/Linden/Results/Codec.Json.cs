namespace Linden;

/// <content>A codec's description as JSON.</content>
public sealed partial class Codec
{
    /// <summary>The codec's shape, as a JSON object with the fields of the command and Python. To store it, use Save.</summary>
    public string ToJson() => JsonFields.Text(fields => AddFields(fields));

    internal JsonFields AddFields(JsonFields fields)
    {
        fields.Add("input_dim", (long)InputDimension)
            .Add("bytes", (long)Bytes)
            .Add("codes", Wording.Name(Codes))
            .Add("metric", Wording.Name(Metric))
            .Add("method", Method?.Name())
            .Writer.WriteNumber("seed", Seed);
        return fields;
    }
}
