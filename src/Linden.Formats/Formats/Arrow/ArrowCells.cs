using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Spells an Arrow value as text that loses nothing.</summary>
internal static class ArrowCells
{
    private const long SecondsADay = 86_400;
    private const int MaxPlainScale = 100;

    public static Cell At(Field field, ArrayData data, int row) =>
        field.DataType is FixedSizeBinaryType { ByteWidth: 16 } && field.Extension() == "arrow.uuid" && !data.IsNull(row)
            ? new Cell(CellKind.Text, new Guid(data.Fixed(row, 1), bigEndian: true).ToString())
            : At(data, row);

    public static Cell At(ArrayData data, int row)
    {
        IArrowType type = data.DataType.Storage();
        return data.IsNull(row) ? Cell.Null
            : type is DictionaryType ? At(data.Dictionary, (int)data.Whole(row))
            : new Cell(type.Kind(), Text(data, type, row));
    }

    private static string Text(ArrayData data, IArrowType type, int row) => type switch
    {
        StringType or LargeStringType or StringViewType => Encoding.UTF8.GetString(data.Bytes(row)),
        UInt64Type => Plain((ulong)data.Whole(row)),
        IntegerType => Plain(data.Whole(row)),
        BooleanType => ArrowArrays.Bit(data.Buffers[1].Span, data.Offset + row) ? "true" : "false",
        HalfFloatType => Real(MemoryMarshal.Read<Half>(data.Fixed(row, 1))),
        FloatType => Real(MemoryMarshal.Read<float>(data.Fixed(row, 1))),
        DoubleType => Real(MemoryMarshal.Read<double>(data.Fixed(row, 1))),
        Date32Type => Date(data.Whole(row)),
        Date64Type => Date(Floor(data.Whole(row), SecondsADay * 1000)),
        TimestampType time => Moment(data.Whole(row), Digits(time.Unit)) + (string.IsNullOrEmpty(time.Timezone) ? "" : "Z"),
        DurationType span =>
            (data.Whole(row) < 0 ? "-" : "") + $"PT{Scaled(BigInteger.Abs(data.Whole(row)), Digits(span.Unit))}S",
        TimeBasedType time => Clock(data.Whole(row), Digits(time.Unit)),
        IntervalType interval => Interval(data.Fixed(row, 1), interval.Unit),
        _ when type.Decimal() is var (_, scale) => Scaled(new BigInteger(data.Fixed(row, 1)), scale),
        FixedWidthType => Convert.ToBase64String(data.Fixed(row, 1)),
        StructType record => "{" + string.Join(',', record.Fields.Select((field, i) =>
            $"{Quote(field.Name)}:{Json(At(data.Children[i], data.Offset + row))}")) + "}",
        NestedType when data.Extent(row) is var (first, count) =>
            $"[{string.Join(',', Enumerable.Range(first, count).Select(each => Json(At(data.Children[0], each))))}]",
        _ => Convert.ToBase64String(data.Bytes(row)),
    };

    private static string Plain<T>(T number)
        where T : IFormattable => number.ToString(null, CultureInfo.InvariantCulture);

    // Readers of text take a column that starts with 1, and not 1.0, for integers.
    private static string Real<T>(T number)
        where T : IFormattable => Plain(number) is var text && text.TrimStart('-').All(char.IsAsciiDigit) ? text + ".0" : text;

    private static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string Json(Cell cell) => cell switch
    {
        { Kind: CellKind.Null } => "null",
        { Kind: CellKind.Text } or { Kind: CellKind.Real, Text: "NaN" or "Infinity" or "-Infinity" } => Quote(cell.Text),
        _ => cell.Text,
    };

    private static string Scaled(BigInteger number, int scale)
    {
        if (scale is <= 0 or > MaxPlainScale)
        {
            return Plain(number) + (scale == 0 ? "" : "e" + Plain(-(long)scale));
        }

        string digits = Plain(BigInteger.Abs(number)).PadLeft(scale + 1, '0');
        return $"{(number.Sign < 0 ? "-" : "")}{digits[..^scale]}.{digits[^scale..]}";
    }

    private static int Digits(TimeUnit unit) => 3 * (unit - TimeUnit.Second);

    private static long TicksASecond(int digits) => (long)BigInteger.Pow(10, digits);

    private static long Floor(long number, long divisor) => (number / divisor) - (number % divisor < 0 ? 1 : 0);

    // The calendar repeats every 400 years, which reaches the years that DateOnly cannot hold.
    private static string Date(long days)
    {
        const int DaysACycle = 146_097;
        long cycles = Floor(days, DaysACycle);
        DateOnly date = new DateOnly(1970, 1, 1).AddDays((int)(days - (cycles * DaysACycle)));
        long year = date.Year + (400 * cycles);
        return FormattableString.Invariant($"{(year > 9999 ? "+" : "")}{year:D4}-{date.Month:D2}-{date.Day:D2}");
    }

    private static string Moment(long ticks, int digits)
    {
        long ticksADay = SecondsADay * TicksASecond(digits), days = Floor(ticks, ticksADay);
        return $"{Date(days)}T{Clock(ticks - (days * ticksADay), digits)}";
    }

    private static string Clock(long ticks, int digits)
    {
        (long seconds, long fraction) = Math.DivRem(ticks, TicksASecond(digits));
        return FormattableString.Invariant($"{seconds / 3600:D2}:{seconds / 60 % 60:D2}:{seconds % 60:D2}")
            + (fraction == 0 ? "" : "." + Plain(fraction).PadLeft(digits, '0').TrimEnd('0'));
    }

    private static string Interval(ReadOnlySpan<byte> bytes, IntervalUnit unit)
    {
        ReadOnlySpan<int> parts = MemoryMarshal.Cast<byte, int>(bytes);
        return unit switch
        {
            IntervalUnit.YearMonth => $"P{Plain(parts[0])}M",
            IntervalUnit.DayTime => $"P{Plain(parts[0])}DT{Scaled(parts[1], 3)}S",
            _ => $"P{Plain(parts[0])}M{Plain(parts[1])}DT{Scaled(MemoryMarshal.Read<long>(bytes[8..]), 9)}S",
        };
    }
}
