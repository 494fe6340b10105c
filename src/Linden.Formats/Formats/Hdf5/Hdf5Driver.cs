using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace Linden.Formats;

/// <summary>
/// Opens a file with PureHDF, whose driver makes room for any length in the file, up to 2 GiB, before it reads. This one first holds
/// the length to the file's. PureHDF's driver is not public, so the subclass is made at run time.
/// </summary>
internal static class Hdf5Driver
{
    private const string KnownVersion = "2.2.0.0";

    private static readonly Assembly Library = typeof(H5File).Assembly;
    private static readonly Lazy<Type> Bounded = new(Derive);

    public static NativeFile Open(Stream stream)
    {
        // A program may bring a later PureHDF, whose insides may differ. Sound files must still open.
        if (!RuntimeFeature.IsDynamicCodeSupported || Library.GetCustomAttribute<AssemblyFileVersionAttribute>()?.Version != KnownVersion)
        {
            return H5File.Open(stream);
        }

        object driver = Activator.CreateInstance(Bounded.Value, stream)!;
        MethodInfo open = typeof(NativeFile).GetMethods(BindingFlags.Static | BindingFlags.NonPublic)
            .Single(method => method.Name == "InternalOpen" && method.GetParameters()[0].ParameterType.IsInstanceOfType(driver));
        return (NativeFile)open.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [driver, "", false, null], null)!;
    }

    public static int Within(int count, long fileLength) => count >= 0 && count <= fileLength
        ? count
        : throw new InvalidDataException($"A part of it claims {(uint)count:N0} bytes, which is more than the file has.");

    private static Type Derive()
    {
        Type parent = Library.GetType("PureHDF.VFD.H5StreamDriver", throwOnError: true)!;
        ConstructorInfo access = typeof(IgnoresAccessChecksToAttribute).GetConstructors()[0];
        CustomAttributeBuilder[] friends = [new(access, [Library.GetName().Name]), new(access, [typeof(Source).Assembly.GetName().Name])];
        TypeBuilder type = AssemblyBuilder.DefineDynamicAssembly(new(nameof(Hdf5Driver)), AssemblyBuilderAccess.Run, friends)
            .DefineDynamicModule(nameof(Hdf5Driver)).DefineType(nameof(Bounded), TypeAttributes.Sealed, parent);

        // Bounded(Stream stream) : base(stream, leaveOpen: false)
        ILGenerator code = type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [typeof(Stream)]).GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldc_I4_0);
        code.Emit(OpCodes.Call, parent.GetConstructor([typeof(Stream), typeof(bool)])!);
        code.Emit(OpCodes.Ret);

        // override byte[] ReadBytes(int count) => base.ReadBytes(Within(count, Length))
        MethodInfo read = parent.GetMethod("ReadBytes")!;
        code = type.DefineMethod(read.Name, read.Attributes, typeof(byte[]), [typeof(int)]).GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Callvirt, parent.GetProperty("Length")!.GetMethod!);
        code.Emit(OpCodes.Call, typeof(Hdf5Driver).GetMethod(nameof(Within))!);
        code.Emit(OpCodes.Call, read);
        code.Emit(OpCodes.Ret);
        return type.CreateType();
    }
}
