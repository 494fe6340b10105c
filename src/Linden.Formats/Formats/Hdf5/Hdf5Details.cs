using System.Collections;
using System.Reflection;
using PureHDF;

namespace Linden.Formats;

/// <summary>
/// What PureHDF knows and does not publish: a type's details, and a link's kind and address before it is followed.
/// A version that renames one of these members fails here, and reads nothing wrongly.
/// </summary>
internal static class Hdf5Details
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static bool IsBigEndian(IH5DataType type) => Flag(type, "ByteOrder") != "LittleEndian";

    /// <summary>A list of bytes, such as a pickle, has the same class.</summary>
    public static bool IsVariableString(IH5DataType type) => type.Class == H5DataTypeClass.VariableLength && Flag(type, "Type") == "String";

    /// <summary>Whether a type's bits are used as NumPy's type of that size uses them, or are bfloat16's.</summary>
    public static NumberKind? KindOf(IH5DataType type)
    {
        object properties = ((Array)Get(Message(type), "Properties")!).GetValue(0)!;
        int Number(string name) => Convert.ToInt32(Get(properties, name), provider: null);
        return Number("BitOffset") != 0 || Number("BitPrecision") != 8 * type.Size ? null
            : type.Class == H5DataTypeClass.FixedPoint ? (type.FixedPoint.IsSigned ? NumberKind.Int : NumberKind.UInt)
            : (type.Size, Number("MantissaSize")) switch
            {
                (2, 7) => NumberKind.BFloat,
                (2, 10) or (4, 23) or (8, 52) => NumberKind.Float,
                _ => null,
            };
    }

    /// <summary>A group's hard links. Soft and external links may lead out of the file, or in circles.</summary>
    public static IEnumerable<(string Name, long Address)> HardLinks(IH5Group group) =>
        Items(Get(Get(group, "Header")!, "HeaderMessages")).Select(message => Get(message, "Data")!).SelectMany(message =>
            message.GetType().Name switch
            {
                "LinkMessage" => Hard([message]),
                "LinkInfoMessage" when (ulong)Get(message, "BTree2NameIndexAddress")! != ulong.MaxValue =>
                    Hard(Items(Call(group, "EnumerateLinkMessagesFromLinkInfoMessage", message))),
                "SymbolTableMessage" => Symbols(group, message),
                _ => [],
            });

    private static object Message(IH5DataType type) =>
        type.GetType().GetFields(Any).Single(each => each.FieldType.Name == "DatatypeMessage").GetValue(type)!;

    private static string? Flag(IH5DataType type, string name) => Get(Get(Message(type), "BitField")!, name)!.ToString();

    private static long Address(object link) => (long)(ulong)Get(link, "HeaderAddress")!;

    private static IEnumerable<(string, long)> Hard(IEnumerable<object> links) =>
        from link in links
        where Get(link, "LinkType")!.ToString() == "Hard"
        select ((string)Get(link, "LinkName")!, Address(Get(link, "LinkInfo")!));

    private static IEnumerable<(string, long)> Symbols(IH5Group group, object table)
    {
        Type keyDecoder = Method(table, "GetBTree1").GetParameters()[0].ParameterType;
        object tree = Call(table, "GetBTree1", Method(group, "DecodeGroupKey").CreateDelegate(keyDecoder, group));
        object heap = Get(table, "LocalHeap")!;
        return Items(Call(group, "EnumerateSymbolTableNodes", tree))
            .SelectMany(node => Items(Get(node, "GroupEntries")))
            .Where(entry => Get(entry, "ScratchPad")?.GetType().Name != "SymbolicLinkScratchPad")
            .Select(entry => ((string)Call(heap, "GetObjectName", Get(entry, "LinkNameOffset")!), Address(entry)));
    }

    private static IEnumerable<object> Items(object? list) => ((IEnumerable)list!).Cast<object>();

    private static object? Get(object owner, string name) =>
        (Lineage(owner).Select(type => type.GetProperty(name, Any | BindingFlags.DeclaredOnly)).FirstOrDefault(each =>
            each is not null)
            ?? throw new MissingMemberException(owner.GetType().Name, name)).GetValue(owner);

    private static object Call(object owner, string name, object argument) => Method(owner, name).Invoke(owner, [argument])!;

    private static MethodInfo Method(object owner, string name) =>
        Lineage(owner).Select(type => type.GetMethod(name, Any)).FirstOrDefault(each => each is not null)
            ?? throw new MissingMemberException(owner.GetType().Name, name);

    private static IEnumerable<Type> Lineage(object owner)
    {
        for (Type? type = owner.GetType(); type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }
}
