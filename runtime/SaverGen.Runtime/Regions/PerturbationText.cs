using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>A perturbation as text, such as <c>5%; clip 0:Infinity; free 2 of 6</c>. docs/binding.md has the grammar.</summary>
internal static class PerturbationText
{
    private const string OrNone = " or none";

    public static string Format(in Perturbation perturbation)
    {
        ChoiceShape? chosen = perturbation.Shape as ChoiceShape;
        string numbers =
            perturbation.Shape?.Describe(perturbation.Radius) ?? ColumnRadius.Absolute(perturbation.Radius).ToString();
        List<string> parts = [numbers];

        // A frame is clipped unless its text says otherwise.
        bool isFrame = numbers.StartsWith("frame", StringComparison.Ordinal);
        if (isFrame || double.IsFinite(perturbation.ClipLow) || double.IsFinite(perturbation.ClipHigh))
        {
            parts.Add("clip " + Range(perturbation.ClipLow, perturbation.ClipHigh));
        }

        foreach (Choice choice in chosen?.Choices ?? [])
        {
            string columns = string.Join(", ", choice.Columns);
            parts.Add(
                choice.IsGroup
                    ? $"{(choice.IsFree ? "free-group" : "group")} {columns}{(choice.AllowsNone ? OrNone : "")}"
                    : $"free {columns} of {chosen!.ColumnCount}"
            );
        }

        return string.Join("; ", parts);
    }

    public static string Range(double low, double high) => FormattableString.Invariant($"{low}:{high}");

    /// <exception cref="FormatException">The text is no perturbation.</exception>
    public static Perturbation Parse(string text)
    {
        string[] parts = text.Split(';', StringSplitOptions.TrimEntries);
        try
        {
            return parts.Skip(1).Aggregate(ParseNumbers(parts[0]), Extend);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or OverflowException)
        {
            throw new FormatException($"{Quoting.Excerpt(text)} is not a perturbation. {fault.Message}", fault);
        }
    }

    private static Perturbation ParseNumbers(string part) =>
        part.Split(' ', 2) switch
        {
            ["radii", string radii] => Perturbation.PerColumn(Items(radii, ColumnRadius.Parse)),
            ["frame", string sizes] when Items(sizes, Count) is [int thickness, int height, int width] =>
                Perturbation.Frame(thickness, height, width),
            ["box", string list] when Items(list, ParseRange) is var ranges =>
                Perturbation.Box([.. ranges.Select(range => range.Low)], [.. ranges.Select(range => range.High)]),
            _ => ColumnRadius.Parse(part).ForAllNumbers(),
        };

    private static Perturbation Extend(Perturbation perturbation, string part)
    {
        bool allowsNone = part.EndsWith(OrNone, StringComparison.Ordinal);
        return part.Split(' ', 2) switch
        {
            ["clip", string range] when ParseRange(range) is var (low, high) => perturbation.Clip(low, high),
            [("group" or "free-group") and var kind, string columns] =>
                perturbation.Group(Items(allowsNone ? columns[..^OrNone.Length] : columns, Count), kind == "free-group", allowsNone),
            ["free", string rest] when rest.Split(" of ") is [string column, string all] && Count(column) < Count(all) =>
                perturbation.With(Count(all), [new Choice([Count(column)], IsGroup: false, IsFree: true, AllowsNone: false)]),
            _ => throw new FormatException($"Expected clip, free, group or free-group and its values, not {Quoting.Excerpt(part)}."),
        };
    }

    private static T[] Items<T>(string list, Converter<string, T> parse) => Array.ConvertAll(list.Split(','), parse);

    private static int Count(string text) => int.Parse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture);

    private static (double Low, double High) ParseRange(string text) =>
        text.Split(':', StringSplitOptions.TrimEntries) is [string low, string high]
            ? (End(low), End(high))
            : throw new FormatException($"Expected LOW:HIGH, not {Quoting.Excerpt(text)}.");

    // The commands' flag --clip writes an open end as "inf".
    private static double End(string text) =>
        double.Parse(text is "inf" or "-inf" ? text + "inity" : text, NumberStyles.Float, CultureInfo.InvariantCulture);
}
