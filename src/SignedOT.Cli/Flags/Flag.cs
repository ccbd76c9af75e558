using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using SignedOT.Protocol;

namespace SignedOT.Cli.Flags;

/// <summary>The kinds of option and argument, each with a refusal that says what it takes.</summary>
internal static class Flag
{
    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<bool> Json() => Switch("--json", "Print JSON, for scripts.");

    public static Argument<string> Argument(string name, string description) => new(name)
    {
        Description = description,
        CustomParser = result => result.Tokens[0].Value is { Length: > 0 } text ? text : Refuse<string>(result, $"{name} is empty."),
    };

    public static Argument<string> Id() => Argument("ID", "The study's id, as 'submit' and 'list' print it.");

    // An empty value is nearly always a shell variable that was not set.
    public static Option<string?> Text(string name, string value, string description) =>
        Single(name, value, description, "a value", text => text.Length > 0 ? text : null);

    /// <summary>May be given several times.</summary>
    public static Option<string[]> Texts(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<int?> Whole(string name, string value, string description, int least, int most = int.MaxValue) => Single<int?>(
        name,
        value,
        description,
        $"a whole number from {Phrase.Whole(least)}{(most < int.MaxValue ? $" to {Phrase.Whole(most)}" : " up")}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most ? number : null);

    public static Option<long?> Size(string name, string description) =>
        Single(name, "SIZE", description, "a size with its unit, such as 512M or 8G", ParseSize);

    /// <summary>One of an enum's names, in lower case.</summary>
    public static Option<T?> Choice<T>(string name, string description, params T[] choices) where T : struct, Enum
    {
        var names = Array.ConvertAll(choices, choice => choice.ToString().ToLowerInvariant());
        var option = Single<T?>(
            name,
            string.Join('|', names),
            description,
            Phrase.Either(names),
            text => Array.IndexOf(names, text.ToLowerInvariant()) is >= 0 and var index ? choices[index] : null);
        option.CompletionSources.Add(names);
        return option;
    }

    /// <summary>The value of the environment variable that stands in for a flag. An empty one counts as unset.</summary>
    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    private static Option<T?> Single<T>(string name, string value, string description, string expected, Func<string, T?> parse) => new(name)
    {
        HelpName = value,
        Description = description,
        CustomParser = result =>
            parse(result.Tokens[^1].Value) ?? Refuse<T>(result, $"{name} takes {expected}, not {Phrase.Quote(result.Tokens[^1].Value)}."),
    };

    private static T? Refuse<T>(ArgumentResult result, string message)
    {
        result.AddError(message);
        return default;
    }

    // Units are powers of 1,024 however they are spelt: 8G, 8GB, 8Gi or 8GiB.
    private static long? ParseSize(string text)
    {
        var number = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        var unit = number.Length > 0 ? "KMGT".IndexOf(number[^1], StringComparison.Ordinal) : -1;
        return unit >= 0
            && double.TryParse(number[..^1].Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var count)
            && count * Math.Pow(1024, unit + 1) is >= 1 and < 1e18 and var bytes
                ? (long)bytes
                : null;
    }
}
