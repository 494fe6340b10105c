namespace System.Runtime.CompilerServices;

/// <summary>Lets an assembly use what another does not publish. The runtime knows it by name, but does not declare it.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
