using Microsoft.Win32.SafeHandles;
using static System.FormattableString;

namespace Linden;

/// <summary>
/// Adds segments to a .linden file in place, all or none, while holding the writers' lock. Until <see cref="Commit"/> rewrites the
/// header, readers see the earlier rows. Disposing without it cuts the file back.
/// </summary>
internal sealed class CodeAppender : IDisposable
{
    private readonly Lock _gate = new();
    private readonly string _path;
    private readonly SafeFileHandle _turn;
    private readonly SafeFileHandle? _file;
    private bool _isGrowing;

    public CodeAppender(string path, Action? onWait, CancellationToken cancellationToken)
    {
        _path = File.Exists(path) ? path : throw new FileNotFoundException($"{path}: there is no such file to change.", path);
        _turn = WritersLock.Take(path, onWait, cancellationToken);
        try
        {
            _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
            using var file = new CodeFile(_file, path);
            (Header, Codec, Origin, HasIds) = (file.Header with { IsGrowing = 0 }, new Codec(file.Book), file.Origin, file.HasIds);
            Writer = new CodeFileWriter(Write, file.Book, Header, HasIds);
        }
        catch
        {
            Dispose();
            throw;
        }

        AppDomain.CurrentDomain.ProcessExit += Abandon;
    }

    /// <summary>The header from before this append.</summary>
    public CodeFileHeader Header { get; }

    public Codec Codec { get; }

    public CodeOrigin Origin { get; }

    public bool HasIds { get; }

    public CodeFileWriter Writer { get; }

    /// <summary>Makes what was written part of the file. Refuses if the file would no longer keep the ε that it was made for.</summary>
    public void Commit(CodeEvidence evidence)
    {
        double? kept = evidence.Epsilon(Codec.Book, Writer.Rows);
        if (Writer.Rows > Header.Rows && evidence.TargetEpsilon < (kept ?? 1))
        {
            throw new ArgumentException(Invariant($"{_path} must keep ε = {evidence.TargetEpsilon}, but with {Writer.Rows:N0} rows ")
                + (kept is { } value ? Invariant($"it would keep only {Math.Ceiling(value * 1e4) / 1e4}. ") : "it would keep none. ")
                + "Nothing was added. Append with a larger --eps, or compress all the rows again, with --points for those to come.");
        }

        Writer.Finish(evidence);
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= Abandon;
        lock (_gate)
        {
            try
            {
                if (_isGrowing)
                {
                    _isGrowing = false;
                    WriteHeader((Header with { IsGrowing = 1 }).ToBytes());
                    RandomAccess.SetLength(_file!, Header.Length);
                    WriteHeader(Header.ToBytes());
                }
            }
            catch (Exception error) when (WriteFailure.Is(error))
            {
                // The file is still sound while it is marked as growing, and the next append cuts it back.
            }
            finally
            {
                _file?.Dispose();
                _turn.Dispose();
            }
        }
    }

    // The gate stays shut, so that a thread which is still coding neither writes nor fails while the process ends.
    private void Abandon(object? sender, EventArgs e)
    {
        _gate.Enter();
        Dispose();
    }

    private void Write(long position, ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            try
            {
                if (!_isGrowing)
                {
                    // An earlier crash may have left bytes past the end.
                    _isGrowing = true;
                    if (RandomAccess.GetLength(_file!) > Header.Length)
                    {
                        RandomAccess.SetLength(_file!, Header.Length);
                    }

                    WriteHeader((Header with { IsGrowing = 1 }).ToBytes());
                }

                if (position > 0)
                {
                    RandomAccess.Write(_file!, bytes, position);
                    return;
                }

                // Other programs take no lock.
                if (WritersLock.Peek(_path) is not { IsGrowing: 1 } now || now.Chain != Header.Chain)
                {
                    throw new IOException("it was moved or replaced meanwhile, so nothing was added");
                }

                WriteHeader(bytes);
                _isGrowing = false;
            }
            catch (Exception error) when (WriteFailure.Is(error))
            {
                throw WriteFailure.Of(_path, error);
            }
        }
    }

    /// <summary>A header must reach the disk after all that it describes, and before all that it allows.</summary>
    private void WriteHeader(ReadOnlySpan<byte> bytes)
    {
        RandomAccess.FlushToDisk(_file!);
        RandomAccess.Write(_file!, bytes, 0);
        RandomAccess.FlushToDisk(_file!);
    }
}
