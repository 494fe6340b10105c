using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;

namespace Linden.Cli;

/// <summary>Parses the arguments, runs a command, and turns every failure into one message and an exit status.</summary>
internal static partial class Runner
{
    public static int Run(Command root, string[] args)
    {
        try
        {
            Interruption.Watch();
            WriteUtf8();
            // Without response files, "@vectors.npy" is a file name like any other.
            var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
            ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
            if (parsed.Errors.Count > 0)
            {
                Command command = parsed.CommandResult.Command;
                string name = command == root ? root.Name : $"{root.Name} {command.Name}";
                return Fail(ExitStatus.BadInput, $"{parsed.Errors[command == root ? ^1 : 0].Message} See '{name} --help'.");
            }

            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception error)
        {
            return Explain(error);
        }
    }

    private static void WriteUtf8()
    {
        if (OperatingSystem.IsWindows())
        {
            // The code page belongs to the console, so the shell would keep ours.
            Encoding before = Console.OutputEncoding;
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = before;
        }

        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
    }

    private static int Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InvalidDataException or FileNotFoundException or DirectoryNotFoundException
            or UnauthorizedAccessException or NotSupportedException => Fail(ExitStatus.BadInput, error.Message),
        ArgumentException => Fail(ExitStatus.BadInput, ParameterSuffix().Replace(error.Message, "")),
        OutOfMemoryException => Fail(ExitStatus.Failed, "There is not enough memory for this work."),
        IOException => Fail(ExitStatus.Failed, error.Message),
        _ => Fail(ExitStatus.Failed, $"Internal error ({error.GetType().Name}): {error.Message}"),
    };

    private static int Fail(int status, string message)
    {
        Console.Error.WriteLine($"linden: {Terminal.Printable(message)}");
        return status;
    }

    [GeneratedRegex(@" \(Parameter '[^']*'\).*$", RegexOptions.Singleline)]
    private static partial Regex ParameterSuffix();
}
