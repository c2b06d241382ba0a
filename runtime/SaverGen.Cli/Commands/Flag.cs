using System.CommandLine;
using System.Globalization;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Commands;

/// <summary>
/// An option with one value. It is kept as text and converted here, so that numbers mean the same in every culture
/// and every complaint has one form.
/// </summary>
internal sealed class Flag : Option<string>
{
    public Flag(string name, string value, string description)
        : base(name) => (HelpName, Description) = (value, description);

    public string? Text(ParseResult parse) => parse.GetResult(this) is { Tokens: [var token, ..] } ? token.Value : null;

    /// <summary>One of the words that the help lists between bars.</summary>
    public string? Choice(ParseResult parse) =>
        Text(parse) is not string text
            ? null
            : Array.Find(HelpName!.Split('|'), choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw Refuse(text, "one of " + HelpName.Replace("|", ", ", StringComparison.Ordinal));

    public long? Count(ParseResult parse, long least, long most = int.MaxValue) =>
        Text(parse) is not string text ? null
        : long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long count) && count >= least && count <= most
            ? count
        : throw Refuse(
            text,
            most < int.MaxValue || count > most ? $"a whole number from {least} to {most}" : $"a whole number, {least} or more"
        );

    public double? Number(ParseResult parse, Func<double, bool> isValid, string expected) =>
        Text(parse) is not string text ? null
        : Numbers.TryParse(text, out double number) && isValid(number) ? number
        : throw Refuse(text, expected);

    /// <summary>Words between commas, or none if the flag is not given.</summary>
    public string[] List(ParseResult parse, string expected) =>
        Text(parse) is not string text ? []
        : text.Split(',', StringSplitOptions.TrimEntries) is var words && !words.Contains("") ? words
        : throw Refuse(text, expected);

    /// <summary>Two numbers around a separator, such as <c>28x28</c>.</summary>
    public (double, double)? Pair(ParseResult parse, char separator, Func<double, double, bool> isValid, string expected) =>
        Text(parse) is not string text ? null
        : text.ToLowerInvariant().Split(separator) is [string left, string right]
        && Numbers.TryParse(left, out double first)
        && Numbers.TryParse(right, out double second)
        && isValid(first, second)
            ? (first, second)
        : throw Refuse(text, expected);

    public UsageException Refuse(string text, string expected) => new($"{Name}: expected {expected}, but found {Show.Quoted(text)}");

    public static bool IsCount(double value) => value is >= 1 and <= int.MaxValue && double.IsInteger(value);
}

internal static class CommandExtensions
{
    public static void AddAll(this Command command, params Option[] options) => Array.ForEach(options, command.Options.Add);
}
