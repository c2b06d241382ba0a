namespace SaverGen.Models;

/// <summary>Turns words into values, with the same messages in every format. <c>what</c> is a noun phrase for them.</summary>
internal static class WordValues
{
    public static bool Is(this ReadOnlySpan<char> word, string expected) => word.SequenceEqual(expected.AsSpan());

    public static double Number(this WordReader words, ReadOnlySpan<char> word, string what)
    {
        if (NumberText.TryParse(word, out double value))
        {
            return value;
        }

        string hint = NumberText.TryParse(word.ToString().Replace(',', '.').AsSpan(), out _)
            ? " Decimals are written with a point."
            : "";
        throw word.IsEmpty
            ? words.Expected(word, what)
            : words.Error($"Expected {what}, but {Quoting.Excerpt(word)} is not a finite number.{hint}");
    }

    /// <summary>A whole number from 0 to <paramref name="limit"/>, which may be written as <c>3.0</c>.</summary>
    public static int Count(this WordReader words, ReadOnlySpan<char> word, string what, int limit)
    {
        if (!NumberText.TryParse(word, out double value) || value < 0 || value != Math.Floor(value))
        {
            throw words.Expected(word, what + " (a whole number, not negative)");
        }

        return value <= limit
            ? (int)value
            : throw words.Error($"{Quoting.Excerpt(word)} is too large for {what}; the limit is {limit:N0}.", Fault.TooLarge);
    }

    public static int ClassCount(this WordReader words, ReadOnlySpan<char> word)
    {
        int count = words.Count(word, "the number of classes", ModelLimits.Classes);
        return count >= 2
            ? count
            : throw words.Error(
                $"A classifier needs at least 2 classes, and this model has {count}. Check the labels that it was trained on.",
                Fault.Unsupported
            );
    }

    public static int FeatureCount(this WordReader words, ReadOnlySpan<char> word)
    {
        int count = words.Count(word, "the number of features", ModelLimits.Features);
        return count > 0 ? count : throw words.Error($"The model has no features.");
    }

    public static double RbfGamma(this WordReader words, ReadOnlySpan<char> word)
    {
        double gamma = words.Number(word, "gamma");
        return gamma >= 0 ? gamma : throw words.Error($"An RBF kernel's gamma cannot be negative.");
    }

    /// <summary>Splits <c>index:value</c>, whose index must be above <paramref name="previous"/>.</summary>
    public static (int Index, double Value) Entry(this WordReader words, ReadOnlySpan<char> word, int previous, int limit)
    {
        int colon = word.IndexOf(':');
        if (colon <= 0 || colon == word.Length - 1)
        {
            throw words.Expected(word, "index:value");
        }

        int index = words.Count(word.Slice(0, colon), "an index", limit);
        return index > previous
            ? (index, words.Number(word.Slice(colon + 1), "a value"))
            : throw words.Error($"Indices must rise along a line, but {index} follows {previous}.");
    }

    /// <summary>Text that is kept, and so must have been decoded without loss.</summary>
    public static string Text(this WordReader words, ReadOnlySpan<char> word, string what) =>
        word.IsEmpty ? throw words.Expected(word, what)
        : word.IndexOf('\uFFFD') >= 0 ? throw words.Error($"{Quoting.Excerpt(word)} is not valid UTF-8. Save the file as UTF-8.")
        : word.ToString();

    public static void EndLine(this WordReader words)
    {
        ReadOnlySpan<char> word = words.NextOnLine();
        if (!word.IsEmpty)
        {
            throw words.Expected(word, "the end of the line");
        }
    }

    public static SvmFormatException Expected(this WordReader words, ReadOnlySpan<char> found, string what) =>
        !found.IsEmpty ? words.Error($"Expected {what}, but found {Quoting.Excerpt(found)}.")
        : words.AtEnd ? words.Error($"Expected {what}, but the file ends. It may have been cut off.")
        : words.Error($"Expected {what}, but the line ends.");
}
