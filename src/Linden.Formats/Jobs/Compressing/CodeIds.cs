using System.Globalization;
using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>A table's ids as a .linden file keeps them, and back again, with their types.</summary>
internal static class CodeIds
{
    private const string Uuid = "uuid", UuidExtension = "arrow.uuid";

    // The kind bytes of a file's ids are positions in this list, so it may only grow.
    private static readonly CellKind[] Kinds =
        [CellKind.Integer, CellKind.Text, CellKind.Null, CellKind.Real, CellKind.Boolean, CellKind.Json];

    // Arrow's types that a cell's kind alone would not bring back.
    private static readonly IntegerType[] Integers =
        [Int8Type.Default, Int16Type.Default, Int32Type.Default, UInt8Type.Default, UInt16Type.Default, UInt32Type.Default,
            UInt64Type.Default];

    /// <summary>What a file keeps of its input. The reader must have been asked for <see cref="Prescan.SideKinds"/>.</summary>
    public static CodeOrigin Origin(VectorReader reader) => reader.Layout.IdColumn is { } id
        ? new(reader.RecipeInput, reader.IdColumn, TypeName(reader.Layout.Side[id]))
        : new(reader.RecipeInput);

    public static RowId Of(Cell cell) =>
        new RowId(cell.Text, (byte)System.Array.IndexOf(Kinds, cell.Kind)) is var id
        && cell.Kind == CellKind.Integer && id.AsNumber() is { } number && new RowId(number).ToString() == cell.Text
            ? number
            : id;

    public static Cell CellOf(RowId id) => new(id.Kind < Kinds.Length ? Kinds[id.Kind] : CellKind.Text, id.ToString());

    /// <summary>The column for a file's ids, in a table that is to be written. Its arrays come from <see cref="Side"/>.</summary>
    public static SideColumn Column(CodeIndex index)
    {
        (string name, string? type) = (index.Origin.IdColumn ?? "id", index.Origin.IdType);
        if (Integers.FirstOrDefault(each => each.Name == type) is { } integer)
        {
            return new(name, CellKind.Integer, new ArrowField(new Field(name, integer, nullable: true), null));
        }

        if (type == Uuid)
        {
            var field = new Field(name, new FixedSizeBinaryType(16), nullable: true, [new("ARROW:extension:name", UuidExtension)]);
            return new(name, CellKind.Text, new ArrowField(field, null));
        }

        return new(name, Kinds.Where(kind => Wording.Name(kind) == type).Cast<CellKind?>().FirstOrDefault() ?? CommonKind(index));
    }

    /// <summary>Ids as the only side column of a batch, for a <see cref="Column"/>.</summary>
    public static SideRows Side(SideColumn column, RowId[] ids) => new IdRows(column, ids);

    private static string TypeName(SideColumn column) => (column.Native as ArrowField)?.Field switch
    {
        { DataType: FixedSizeBinaryType { ByteWidth: 16 } } field when field.Extension() == UuidExtension => Uuid,
        { } field when field.DataType.Decoded() is IntegerType integer and not Int64Type => integer.Name,
        _ => Wording.Name(column.Kind),
    };

    /// <summary>For a file that names no type, as those that a <see cref="CodeIndex"/> saves.</summary>
    private static CellKind CommonKind(CodeIndex index)
    {
        CellKind kind = index.HasIds ? CellKind.Null : CellKind.Integer;
        for (long row = 0; index.HasIds && row < index.Rows && kind != CellKind.Text; row++)
        {
            RowId id = index.IdOf(row);
            kind = Cell.Join(kind, id.Number is null ? CellOf(id).Kind : CellKind.Integer);
        }

        return kind;
    }

    private sealed class IdRows(SideColumn described, RowId[] ids) : SideRows
    {
        public override Cell this[int row, int column] => CellOf(ids[row]);

        public override SideRows Keep(ReadOnlySpan<int> rows) => new IdRows(described, [.. rows.ToArray().Select(row => ids[row])]);

        public override object? Native(int column)
        {
            if ((described.Native as ArrowField)?.Field.DataType is not FixedWidthType type)
            {
                return null;
            }

            int size = type.BitWidth / 8, nulls = 0;
            byte[] present = new byte[(ids.Length + 7) / 8], values = new byte[ids.Length * size];
            for (int row = 0; row < ids.Length; row++)
            {
                if (this[row, column] is { Kind: not CellKind.Null, Text: var text })
                {
                    present[row >> 3] |= (byte)(1 << (row & 7));
                    if (!TryPack(text, type, values.AsSpan(row * size, size)))
                    {
                        throw new InvalidDataException(
                            $"The id {Excerpt.Quote(text)} does not fit the type of the column {Excerpt.Quote(described.Name)}.");
                    }
                }
                else
                {
                    nulls++;
                }
            }

            return new ArrayData(type, ids.Length, nulls, 0, [new ArrowBuffer(present), new ArrowBuffer(values)]);
        }

        private static bool TryPack(string text, FixedWidthType type, Span<byte> value)
        {
            if (type is not IntegerType integer)
            {
                return Guid.TryParse(text, out Guid uuid) && uuid.TryWriteBytes(value, bigEndian: true, out _);
            }

            bool parsed = BigInteger.TryParse(text, CultureInfo.InvariantCulture, out BigInteger number);
            value.Fill(number.Sign < 0 ? byte.MaxValue : byte.MinValue);
            return parsed && (integer.IsSigned || number.Sign >= 0) && number.TryWriteBytes(value, out _, isUnsigned: !integer.IsSigned);
        }
    }
}
