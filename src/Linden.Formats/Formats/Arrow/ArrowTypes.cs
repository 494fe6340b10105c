using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>What Arrow's types mean to Linden.</summary>
internal static class ArrowTypes
{
    private static readonly string[] SparkMembers = ["type", "size", "indices", "values"];

    public static NumberType Float64 => new(NumberKind.Float, sizeof(double), false);

    public static IArrowType Storage(this IArrowType type) => type is ExtensionType extension ? extension.StorageType : type;

    public static string? Extension(this Field field) => field.Metadata?.GetValueOrDefault("ARROW:extension:name");

    /// <summary>Whether this is a tensor whose axes are stored in another order than they are seen in.</summary>
    public static bool IsPermutedTensor(this Field field) => field.Extension() == "arrow.fixed_shape_tensor"
        && JsonNode.Parse(field.Metadata.GetValueOrDefault("ARROW:extension:metadata") ?? "{}")?["permutation"] is JsonArray axes
        && axes.Where((axis, i) => (int?)axis != i).Any();

    public static NumberType? Number(this IArrowType type) => type.Storage() switch
    {
        IntegerType whole => new NumberType(whole.IsSigned ? NumberKind.Int : NumberKind.UInt, whole.BitWidth / 8, false),
        FloatingPointType real => new NumberType(NumberKind.Float, real.BitWidth / 8, false),
        _ => null,
    };

    /// <summary>The type of the values behind a dictionary or run-end encoding.</summary>
    public static IArrowType Decoded(this IArrowType type) => type.Storage() switch
    {
        DictionaryType dictionary => dictionary.ValueType.Decoded(),
        RunEndEncodedType runs => runs.Fields[1].DataType.Decoded(),
        var other => other,
    };

    /// <summary>As <see cref="Number"/>, but also for what only <see cref="ArrowNumbers"/> reads.</summary>
    public static NumberType? Scalar(this IArrowType type) => type.Decoded() switch
    {
        BooleanType => new NumberType(NumberKind.Bool, 1, false),
        var other => other.Decimal() is null ? other.Number() : Float64,
    };

    /// <summary>The type of the elements, if this is a list of numbers that can be copied in bulk.</summary>
    public static NumberType? Element(this IArrowType type) => Item(type.Storage())?.Number();

    /// <summary>The type of the numbers, if this is a Spark ML vector or a list of numbers at any depth.</summary>
    public static NumberType? Leaf(this IArrowType type) =>
        type.IsSparkVector() ? ((StructType)type.Storage()).Fields[^1].DataType.Element()
        : Item(type.Decoded()) is { } item ? item.Scalar() ?? item.Leaf()
        : null;

    public static bool IsSparkVector(this IArrowType type) =>
        type.Storage() is StructType { Fields: [var kind, var size, var indices, var values] } record
        && record.Fields.Select(field => field.Name).SequenceEqual(SparkMembers)
        && (kind.DataType.Number(), size.DataType.Number(), indices.DataType.Element(), values.DataType.Element())
            is (not null, not null, not null, not null);

    public static bool IsText(this IArrowType type) => type.Decoded() is StringType or LargeStringType or StringViewType;

    public static bool IsListView(this IArrowType type) => type.Storage().TypeId is ArrowTypeId.ListView or ArrowTypeId.LargeListView;

    public static CellKind Kind(this IArrowType type) => type.Storage() switch
    {
        NullType => CellKind.Null,
        BooleanType => CellKind.Boolean,
        IntegerType => CellKind.Integer,
        DictionaryType dictionary => dictionary.ValueType.Kind(),
        var other when other is FloatingPointType || other.Decimal() is not null => CellKind.Real,
        NestedType => CellKind.Json,
        _ => CellKind.Text,
    };

    public static (int Precision, int Scale)? Decimal(this IArrowType type) => type switch
    {
        Decimal32Type number => (number.Precision, number.Scale),
        Decimal64Type number => (number.Precision, number.Scale),
        Decimal128Type number => (number.Precision, number.Scale),
        Decimal256Type number => (number.Precision, number.Scale),
        _ => null,
    };

    /// <summary>Whether this type, or any inside it, passes a test.</summary>
    public static bool Holds(this IArrowType type, Func<IArrowType, bool> test) => test(type.Storage()) || type.Storage() switch
    {
        DictionaryType dictionary => dictionary.ValueType.Holds(test),
        NestedType nested => nested.Fields.Any(field => field.DataType.Holds(test)),
        _ => false,
    };

    /// <summary>Whether <see cref="ArrowCopy"/> and <see cref="ArrowCells"/> know the type.</summary>
    public static bool IsCarried(this IArrowType type) =>
        !type.Holds(each => each.TypeId is ArrowTypeId.Union or ArrowTypeId.RunEndEncoded);

    /// <summary>Text that is equal for two fields just if one's arrays can be written as the other's.</summary>
    public static string Signature(Field field) =>
        $"{Signature(field.DataType)} {field.IsNullable} {field.Extension()}";

    private static IArrowType? Item(IArrowType type) =>
        type is ListType or LargeListType or FixedSizeListType || type.IsListView() ? ((NestedType)type).Fields[0].DataType : null;

    private static string Signature(IArrowType type) => type.Name + type switch
    {
        ExtensionType extension => Signature(extension.StorageType),
        DictionaryType coded => $"({Signature(coded.IndexType)},{Signature(coded.ValueType)},{coded.Ordered})",
        StructType record => $"({string.Join(',', record.Fields.Select(field => $"{field.Name}:{Signature(field)}"))})",
        NestedType list => $"({(list as FixedSizeListType)?.ListSize},{Signature(list.Fields[0])})",
        TimestampType time => $"({time.Unit},{time.Timezone})",
        TimeBasedType time => $"({time.Unit})",
        IntervalType interval => $"({interval.Unit})",
        FixedWidthType other => $"({other.BitWidth},{other.Decimal()})",
        _ => "",
    };
}
