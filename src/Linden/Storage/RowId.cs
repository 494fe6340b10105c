using System.Globalization;
using System.Text;

namespace Linden;

/// <summary>The name of a row: a whole number or a text. Two ids are equal if they are spelt alike.</summary>
public readonly struct RowId : IEquatable<RowId>
{
    /// <summary>The kinds that every file knows. Higher ones are text that a table gave another type.</summary>
    internal const byte IntegerKind = 0, TextKind = 1;

    private readonly string? _text;
    private readonly long _number;

    /// <summary>An id that is a whole number.</summary>
    /// <param name="number">Any number.</param>
    public RowId(long number) => _number = number;

    /// <summary>An id that is a text.</summary>
    /// <param name="text">Any text.</param>
    /// <exception cref="ArgumentException">The text has half of a surrogate pair, which a file could not keep.</exception>
    public RowId(string text)
        : this(text, TextKind)
    {
    }

    internal RowId(string text, byte kind)
    {
        ArgumentNullException.ThrowIfNull(text);
        (_text, Kind) = (text, kind);
        if (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) != text)
        {
            throw new ArgumentException($"The id \"{text}\" is not valid Unicode: it has half of a surrogate pair.");
        }
    }

    /// <summary>The id as a number, or null if it is a text.</summary>
    public long? Number => _text is null ? _number : null;

    internal byte Kind { get; }

    /// <summary>An id that is a whole number.</summary>
    /// <param name="number">Any number.</param>
    public static implicit operator RowId(long number) => new(number);

    /// <summary>An id that is a text.</summary>
    /// <param name="text">Any text.</param>
    public static implicit operator RowId(string text) => new(text);

    /// <summary>Whether two ids are spelt alike.</summary>
    /// <param name="left">One id.</param>
    /// <param name="right">The other.</param>
    public static bool operator ==(RowId left, RowId right) => left.Equals(right);

    /// <summary>Whether two ids are spelt differently.</summary>
    /// <param name="left">One id.</param>
    /// <param name="right">The other.</param>
    public static bool operator !=(RowId left, RowId right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool Equals(RowId other) => _text is null && other._text is null ? _number == other._number : ToString() == other.ToString();

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is RowId other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => AsNumber() is { } number ? number.GetHashCode() : _text!.GetHashCode(StringComparison.Ordinal);

    /// <summary>The text, or the number's digits.</summary>
    public override string ToString() => _text ?? _number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The number that the id is or spells.</summary>
    internal long? AsNumber() => _text is null ? _number
        : long.TryParse(_text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number) ? number
        : null;
}
