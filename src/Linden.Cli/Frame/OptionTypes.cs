using System.CommandLine;
using System.Globalization;

namespace Linden.Cli;

/// <summary>Options whose values are checked as they are parsed, and read alike in every locale. Absent ones are null.</summary>
internal static class OptionTypes
{
    /// <summary>A whole number, as 1000000, 1_000_000 or 1e6.</summary>
    public static Setting<long> Count(
        string name, string placeholder, string description, long least = 1, long most = long.MaxValue)
    {
        const NumberStyles Styles = NumberStyles.Float;
        return new(Checked<object?>(name, placeholder, description, () => $"a whole number from {least:N0} to {most:N0}", text =>
            long.TryParse(text.Replace("_", ""), Styles, CultureInfo.InvariantCulture, out long n) && n >= least && n <= most
                ? n
                : null));
    }

    /// <summary>A number strictly between 0 and 1.</summary>
    public static Setting<double> Fraction(string name, string placeholder, string description) =>
        new(Checked<object?>(name, placeholder, description, () => "a number above 0 and below 1, such as 0.2", text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
                && x is > 0 and < 1 ? x : null));

    /// <summary>A name or a path, which may not be empty.</summary>
    public static Option<string?> Text(string name, string placeholder, string description) =>
        Checked<string?>(name, placeholder, description, () => "a name", text => text.Length > 0 ? text : null);

    /// <summary>The option -o.</summary>
    public static Option<string?> Output(string placeholder, string description, bool required = true)
    {
        Option<string?> output = Text("--output", placeholder, description);
        output.Aliases.Add("-o");
        output.Required = required;
        return output;
    }

    public static Setting<double> Failure() =>
        Fraction("--failure", "P", $"The chance allowed that any pair changes by more. [default: {Plan.DefaultFailure}]");

    public static Setting<ulong> Seed(string what = "the random map") =>
        new(Checked<object?>("--seed", "S", $"Chooses {what}. [default: 0]", () => $"a whole number from 0 to {ulong.MaxValue}",
            text => ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed) ? seed : null));

    /// <summary>Any method that can be made from a seed.</summary>
    public static Setting<ProjectionMethod> Method(string description) =>
        new(Member("--method", description, typeof(ProjectionMethod), except: nameof(ProjectionMethod.Fitted)));

    /// <summary>A member of an enumeration, by its name in lower case, with hyphens between words.</summary>
    public static Setting<T> Choice<T>(string name, string description)
        where T : struct, Enum => new(Member(name, description, typeof(T)));

    /// <summary>One of some members of any enumerations.</summary>
    public static Option<object?> Choice(string name, string description, Enum[] members) =>
        Named(name, description, Array.ConvertAll(members, each => Spelt(each.ToString())), index => members[index]);

    /// <summary>An option whose <paramref name="parse"/> gives null for a value that is not what was expected.</summary>
    public static Option<T> Checked<T>(
        string name, string placeholder, string description, Func<string> expected, Func<string, T> parse)
        where T : class? =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                T value = parse(text);
                if (value is null)
                {
                    result.AddError($"{name} takes {expected()}, not '{text}'.");
                }

                return value;
            },
        };

    /// <summary>"a, b or c".</summary>
    public static string Either(IReadOnlyList<string> names) => $"{string.Join(", ", names.SkipLast(1))} or {names[^1]}";

    private static Option<object?> Member(string name, string description, Type enumeration, string? except = null)
    {
        string[] members = Array.FindAll(Enum.GetNames(enumeration), each => each != except);
        return Named(name, description, Array.ConvertAll(members, Spelt), index => Enum.Parse(enumeration, members[index]));
    }

    // JsonNamingPolicy spells names the same way, but would load the JSON library at every start.
    private static string Spelt(string member)
    {
        for (int at = member.Length - 1; at > 0; at--)
        {
            member = char.IsAsciiLetterUpper(member[at]) ? member.Insert(at, "-") : member;
        }

        return member.ToLowerInvariant();
    }

    private static Option<object?> Named(string name, string description, string[] names, Func<int, object> member) =>
        Checked(name, "NAME", $"{description} One of: {string.Join(", ", names)}.", () => Either(names),
            text => Array.IndexOf(names, text.ToLowerInvariant()) is >= 0 and int index ? member(index) : null);
}
