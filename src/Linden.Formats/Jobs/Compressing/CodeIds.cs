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

    /// <summary>An id that is not spelt as its kind, or whose kind is unknown, is text.</summary>
    public static Cell CellOf(RowId id) =>
        id.Kind < Kinds.Length && new Cell(Kinds[id.Kind], id.ToString()) is var cell && (id.Number is not null || cell.IsSpeltAsItsKind())
            ? cell
            : new(CellKind.Text, id.ToString());

    /// <summary>The column for a file's ids, in a table that is to be written. Its arrays come from <see cref="Side"/>.</summary>
    public static SideColumn Column(CodeIndex index)
    {
        (string name, string? type) = (index.Origin.IdColumn ?? "id", index.Origin.IdType);
        if (type == Uuid)
        {
            var field = new Field(name, new FixedSizeBinaryType(16), nullable: true, [new("ARROW:extension:name", UuidExtension)]);
            return new(name, CellKind.Text, new ArrowField(field, null));
        }

        IntegerType? integer = Integers.FirstOrDefault(each => each.Name == type);
        CellKind stated = integer is not null ? CellKind.Integer : Kinds.FirstOrDefault(kind => Wording.Name(kind) == type, CellKind.Null);

        // Rows with ids of another kind may have been added since the file named their type.
        CellKind common = CommonKind(index.Store, stated, isUnsigned: integer is UInt64Type);
        return integer is not null && common == stated
            ? new(name, common, new ArrowField(new Field(name, integer, nullable: true), null))
            : new(name, common);
    }

    /// <summary>Ids as the only side column of a batch, for a <see cref="Column"/>.</summary>
    public static SideRows Side(Source source, SideColumn column, RowId[] ids) => new IdRows(source, column, ids);

    private static string TypeName(SideColumn column) => (column.Native as ArrowField)?.Field switch
    {
        { DataType: FixedSizeBinaryType { ByteWidth: 16 } } field when field.Extension() == UuidExtension => Uuid,
        { } field when field.DataType.Decoded() is IntegerType integer and not Int64Type => integer.Name,
        _ => Wording.Name(column.Kind),
    };

    private static CellKind CommonKind(CodeStore store, CellKind kind, bool isUnsigned)
    {
        foreach (CodeSegment segment in store.Segments)
        {
            for (int place = 0; place < segment.Count && kind != CellKind.Text; place++)
            {
                RowId id = segment.Ids!(place);
                CellKind own = id.Number is null ? CellOf(id).Kind : CellKind.Integer;
                kind = Cell.Join(kind, own == CellKind.Integer && !isUnsigned && id.AsNumber() is null ? CellKind.Text : own);
            }
        }

        return kind;
    }

    private sealed class IdRows(Source source, SideColumn described, RowId[] ids) : SideRows
    {
        public override Cell this[int row, int column] => CellOf(ids[row]);

        public override SideRows Keep(ReadOnlySpan<int> rows) =>
            new IdRows(source, described, [.. rows.ToArray().Select(row => ids[row])]);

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
                        throw source.Invalid(
                            $"the id {Excerpt.Quote(text)} does not fit the type of the column {Excerpt.Quote(described.Name)}.");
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
