namespace Linden.Formats;

/// <summary>What a reader must find out before its first row. This may cost a pass over the file, and a copy of a pipe.</summary>
[Flags]
internal enum Prescan
{
    None = 0,

    /// <summary><see cref="VectorReader.Rows"/>.</summary>
    Rows = 1,

    /// <summary>Every side column, even one that only late rows have.</summary>
    SideNames = 2,

    /// <summary>For each side column, a kind that holds all its cells.</summary>
    SideKinds = 4,
}
