using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Linden.Formats;

/// <summary>Turns dictionaries of views, which polars writes and the Parquet library refuses, into ordinary ones.</summary>
internal static class PlainDictionaries
{
    private static readonly ConditionalWeakTable<ArrayData, ArrayData> Converted = [];

    public static Field Of(Field field) => new(field.Name, Of(field.DataType), field.IsNullable, field.Metadata);

    public static ArrayData Of(ArrayData data) => !data.DataType.Holds(HasViews) ? data : new ArrayData(
        Of(data.DataType), data.Length, data.NullCount, data.Offset, data.Buffers, data.Children?.Select(Of).ToArray(),
        data.Dictionary is { } views ? Converted.GetValue(views, Values) : null);

    private static bool HasViews(IArrowType type) => type is DictionaryType { ValueType: StringViewType or BinaryViewType };

    private static IArrowType Plain(IArrowType view) => view is StringViewType ? StringType.Default : BinaryType.Default;

    private static IArrowType Of(IArrowType type) => !type.Holds(HasViews) ? type : type switch
    {
        DictionaryType coded => new DictionaryType(coded.IndexType, Plain(coded.ValueType), coded.Ordered),
        StructType record => new StructType([.. record.Fields.Select(Of)]),
        ListType list => new ListType(Of(list.ValueField)),
        LargeListType list => new LargeListType(Of(list.ValueField)),
        FixedSizeListType list => new FixedSizeListType(Of(list.ValueField), list.ListSize),
        _ => throw new NotSupportedException($"Parquet cannot hold a {type.Name} of dictionaries of views; an .arrow output can."),
    };

    private static ArrayData Values(ArrayData views)
    {
        var builder = new BinaryArray.Builder();
        for (int row = 0; row < views.Length; row++)
        {
            _ = views.IsNull(row) ? builder.AppendNull() : builder.Append(views.Bytes(row));
        }

        using BinaryArray bytes = builder.Build();
        return new ArrayData(Plain(views.DataType), bytes.Length, bytes.NullCount, 0, ArrowCopy.Of(bytes.Data).Buffers);
    }
}
