using System.Numerics.Tensors;
using static System.FormattableString;

namespace Linden;

/// <summary>
/// The pseudo-inverse of a map, in float64: Sᵀ(SSᵀ)⁻¹y, or (SᵀS)⁻¹Sᵀy where the map adds dimensions. Only the smaller
/// Gram matrix need be stored; S can be made block by block.
/// </summary>
internal sealed unsafe class Restorer
{
    private const int MaxGramOrder = 8192;
    private const long MaxWidth = 1 << 26;
    private const int BlockEntries = 1 << 22;

    private readonly LinearMap _map;
    private readonly ProjectionOptions _options;
    private readonly int _width;
    private readonly int _outputs;
    private readonly int _blockColumns;
    private readonly GramSolver? _solver;

    public Restorer(LinearMap map, ProjectionOptions options)
    {
        (_map, _options, _width, _outputs) = (map, options, (int)map.InputDimension, map.OutputDimension);
        _blockColumns = AddsDimensions ? _width : Math.Clamp(BlockEntries / _outputs, 1, _width);
        _solver = map.HasOrthogonalRows ? null : new GramSolver(Gram(), Math.Min(_width, _outputs), options);
    }

    private bool AddsDimensions => _outputs > _width;

    /// <summary>Why a map cannot be restored, or null if it can.</summary>
    public static string? Refusal(LinearMap map)
    {
        (long d, long k) = (map.InputDimension, map.OutputDimension);
        return d > MaxWidth ? Invariant($"Restored rows are dense, and may have at most {MaxWidth:N0} dimensions, not {d:N0}.")
            : !map.HasOrthogonalRows && (Math.Min(d, k) > MaxGramOrder || (k > d && d * k > MaxWidth))
                ? Invariant($"A {k:N0} × {d:N0} map is too large to invert. The limit is {MaxGramOrder:N0} on the shorter side, ")
                    + Invariant($"and {MaxWidth:N0} entries if it adds dimensions. The orthogonal and hadamard methods have neither.")
            : null;
    }

    public void Apply<T>(ReadOnlySpan<T> images, Span<T> result, int threads)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rows = images.Length / _outputs, batch = Math.Clamp(BlockEntries / Math.Max(_width, _outputs), 1, Math.Max(1, rows));
        using Scratch<double> small = new((long)batch * _outputs), large = new((long)batch * _width);
        for (int first = 0; first < rows; first += batch)
        {
            int count = Math.Min(batch, rows - first);
            Span<double> y = new(small.Pointer, count * _outputs), x = new(large.Pointer, count * _width);
            TensorPrimitives.ConvertTruncating(images.Slice(first * _outputs, y.Length), y);
            if (_solver is null)
            {
                TensorPrimitives.Multiply(y, (double)_outputs / _width, y);
            }
            else if (!AddsDimensions)
            {
                _solver.Solve(small.Pointer, count, threads);
            }

            _map.ApplyTransposed(small.Pointer, count, large.Pointer, threads);
            if (AddsDimensions)
            {
                _solver!.Solve(large.Pointer, count, threads);
            }

            TensorPrimitives.ConvertTruncating<double, T>(x, result[(first * _width)..]);
        }
    }

    private AlignedArray<double> Gram()
    {
        int order = Math.Min(_width, _outputs), threads = _options.Threads;
        var gram = new AlignedArray<double>((long)order * order);
        using var columns = new Scratch<double>((long)_blockColumns * _outputs);
        for (int first = 0; first < _width; first += _blockColumns)
        {
            int count = Math.Min(_blockColumns, _width - first);
            _map.Columns(first, count, columns.Pointer, threads);
            if (AddsDimensions)
            {
                Grams.AddOfRows(columns.Pointer, count, _outputs, gram.Pointer, threads);
            }
            else
            {
                Grams.AddOfColumns(columns.Pointer, count, _outputs, gram.Pointer, threads);
            }
        }

        return gram;
    }
}
