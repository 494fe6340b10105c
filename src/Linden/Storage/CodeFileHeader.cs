using System.IO.Hashing;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Linden;

/// <summary>What was promised or measured of a file's rows.</summary>
[StructLayout(LayoutKind.Sequential)]
internal record struct CodeEvidence
{
    public CodeErrors Errors;

    /// <summary>The rows and the queries that the promise must cover, if they are more than the file's rows.</summary>
    public long Points;

    public double Failure;

    /// <summary>The ε that was asked for, which every later row must keep too; or NaN.</summary>
    public double TargetEpsilon;

    /// <summary>Recall@10 from the codes alone; or NaN.</summary>
    public double Recall;

    /// <summary>The queries that it was measured with, and the rows that they were looked for among.</summary>
    public int RecallQueries, RecallRows;

    public static CodeEvidence None => new() { Failure = Plan.DefaultFailure, TargetEpsilon = double.NaN, Recall = double.NaN };

    /// <summary>The ε that so many rows keep as they were really coded; null for learnt codes, or if it is not below 1.</summary>
    public readonly double? Epsilon(CodeBook book, long rows) =>
        !book.IsLearnt && rows > 0 && CodeLaw.Epsilon(book.Width, Errors, Math.Max(Points, rows), Failure) is < 1 and double epsilon
            ? epsilon
            : null;
}

/// <summary>The first 128 bytes of a .linden file. Rewriting them is what commits an append. docs/linden-file.md has the format.</summary>
[StructLayout(LayoutKind.Sequential)]
internal record struct CodeFileHeader
{
    public const int Size = 128, Alignment = 64;
    public const uint CurrentVersion = 1;

    public ulong Magic;
    public uint Version;

    /// <summary>1 while an append is under way, when the file may be longer than it says.</summary>
    public uint IsGrowing;

    public long Length, Rows, BookLength;
    public ulong BookHash;

    /// <summary>The hash of each segment's header in turn, seeded with the one before, from <see cref="BookHash"/>.</summary>
    public ulong Chain;

    public CodeEvidence Evidence;
    public ulong Hash;

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'L', (byte)'I', (byte)'N', (byte)'D', (byte)'E', (byte)'N', (byte)'\n'];

    public static InvalidDataException Damaged(string name, string cause) => new($"{name} is a damaged .linden file: {cause}.");

    /// <summary>Checks a file's first bytes against its length.</summary>
    public static CodeFileHeader Read(ReadOnlySpan<byte> bytes, long fileLength, string name)
    {
        if (!bytes.StartsWith(Signature))
        {
            throw new InvalidDataException($"{name} is not a .linden file, or its first bytes are damaged.");
        }

        if (bytes.Length >= 12 && MemoryMarshal.Read<uint>(bytes[8..]) is > CurrentVersion and uint version)
        {
            throw new InvalidDataException(Invariant($"{name} has version {version} of the .linden format, and this Linden reads up to ")
                + Invariant($"version {CurrentVersion}. It needs a newer Linden, or is damaged."));
        }

        CodeFileHeader header = bytes.Length >= Size ? MemoryMarshal.Read<CodeFileHeader>(bytes) : throw Damaged(name, "it is cut short");
        string? fault = header.Hash != XxHash3.HashToUInt64(bytes[..(Size - 8)]) ? "its header fails its checksum"
            : fileLength < header.Length ? Invariant($"it is cut short, at {fileLength:N0} of {header.Length:N0} bytes")
            : fileLength > header.Length && header.IsGrowing == 0 ? Invariant($"it has {fileLength - header.Length:N0} bytes past its end")
            : header.ImpossibleField is { } field ? $"its header has an impossible {field}"
            : null;
        return fault is null ? header : throw Damaged(name, fault);
    }

    private readonly string? ImpossibleField =>
        Version == 0 ? "version"
        : IsGrowing > 1 ? "mark of appending"
        : Length < Size || Length % Alignment != 0 ? "length"
        : BookLength is <= 0 or > int.MaxValue || BookLength % Alignment != 0 || BookLength > Length - Size ? "length of the code book"
        : Rows is < 0 or > CodeStore.MaxRows || Rows >= Length || (Rows > 0) != (Length > Size + BookLength) ? "number of rows"
        : Evidence.Errors is not { MaxKappa: >= 0, MaxBias: >= 0, UnusualRows: >= 0 } || Evidence.Errors.UnusualRows > Rows
            ? "record of errors"
        : Evidence is not { Points: >= 0, Failure: > 0 and < 1, TargetEpsilon: double.NaN or (> 0 and < 1) } ? "promise"
        : Evidence is not { Recall: double.NaN or (>= 0 and <= 1), RecallQueries: >= 0, RecallRows: >= 0 } ? "recall"
        : null;

    public readonly byte[] ToBytes()
    {
        byte[] bytes = new byte[Size];
        MemoryMarshal.Write(bytes, this with { Magic = MemoryMarshal.Read<ulong>(Signature), Version = CurrentVersion });
        MemoryMarshal.Write(bytes.AsSpan(Size - 8), XxHash3.HashToUInt64(bytes.AsSpan(0, Size - 8)));
        return bytes;
    }
}

/// <summary>What a segment holds.</summary>
internal enum SegmentKind : uint
{
    Rows = 1,
    RowsWithIntegerIds = 2,
    RowsWithTextIds = 3,
    RemovedRows = 4,
}

/// <summary>The first 64 bytes of a segment, of which the rest are zeros.</summary>
[StructLayout(LayoutKind.Sequential, Size = Size)]
internal record struct SegmentHeader(SegmentKind Kind, int Count, long Length, ulong Hash)
{
    public const int Size = CodeFileHeader.Alignment;
}
