using System.Text;

namespace Linden.Formats;

/// <summary>The apostrophe that keeps a spreadsheet from running a cell.</summary>
internal static class Formulas
{
    public const char Guard = '\'';

    // A spreadsheet passes over spaces before a formula. A signed number is no formula, with either decimal mark.
    public static bool WouldRun(string cell) => cell is ['\t' or '\r', ..] || (cell.AsSpan().TrimStart(' ') switch
    {
        ['=' or '@', ..] => true,
        ['+' or '-', ..] => !(TextNumbers.TryParse(Encoding.UTF8.GetBytes(cell.Replace(',', '.')), out double value)
            && double.IsFinite(value)),
        _ => false,
    });

    public static bool LooksGuarded(string cell) => cell is [Guard, ..] && WouldRun(cell.TrimStart(Guard));
}
