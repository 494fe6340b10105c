namespace Linden.Reports;

/// <summary>The file that a map is exported to.</summary>
public enum ExportFormat
{
    /// <summary>A NumPy matrix of k rows and d columns, in C order.</summary>
    Npy = 0,

    /// <summary>An ONNX model that takes <c>input</c>, rows of d, and gives <c>output</c>, rows of k.</summary>
    Onnx = 1,
}
