namespace SaverGen.Models;

/// <summary>What the headers of LIBSVM and LIBLINEAR share: lines of a key and its values, in any order.</summary>
internal sealed class KeyedHeader(WordReader words)
{
    /// <summary>More unknown keys than any writer adds mean that the header's last line is missing.</summary>
    private const int MostIgnoredKeys = 32;

    private readonly Dictionary<string, long> lines = [];
    private int ignoredKeys;

    public List<string> Notes { get; } = [];

    /// <summary>The next line's key, or null at <paramref name="last"/>. The caller reads the key's values.</summary>
    public string? NextKey(string last)
    {
        if (lines.Count + ignoredKeys > 0)
        {
            words.EndLine();
        }

        ReadOnlySpan<char> word = words.Next();
        if (word.IsEmpty || NumberText.TryParse(word, out _))
        {
            throw words.Expected(word, $"a header line or '{last}'");
        }

        string key = word.ToString();
        if (lines.TryGetValue(key, out long earlier))
        {
            throw words.Error($"{Quoting.Excerpt(key)} was already given on line {earlier}.");
        }

        lines[key] = words.Line;
        if (key != last)
        {
            return key;
        }

        words.EndLine();
        return null;
    }

    public bool Has(string key) => lines.ContainsKey(key);

    /// <summary>Call at the end of the header, where the fault is then reported.</summary>
    public void Require(params string[] keys)
    {
        if (keys.Where(key => !Has(key)).ToArray() is { Length: > 0 } missing)
        {
            throw words.Error(
                $"The header has no line for {string.Join(", ", missing.Select(Quoting.Excerpt))}, which this kind of model needs."
            );
        }
    }

    public SvmFormatException ErrorAt(string key, FormattableString cause) => words.ErrorAt(lines[key], cause);

    public void RequireLength(string key, int length, int expected, int classes)
    {
        if (length != expected)
        {
            throw ErrorAt(key, $"'{key}' has {length} values, but a model of {classes} classes needs {expected}.");
        }
    }

    /// <summary>Skips a line that plays no part in the decision, and says so.</summary>
    public void Ignore(string key)
    {
        if (++ignoredKeys > MostIgnoredKeys)
        {
            throw words.Error($"The header has more than {MostIgnoredKeys} lines that are not part of the format.");
        }

        lines.Remove(key);
        Notes.Add(FormattableString.Invariant($"Line {words.Line} was ignored: {Quoting.Excerpt(key)} is not part of the format."));
        SkipLine();
    }

    public void SkipLine()
    {
        while (!words.NextOnLine().IsEmpty) { }
    }

    /// <summary>The rest of the line as numbers, one for each class or pair at most.</summary>
    public double[] Numbers(string what)
    {
        var values = new List<double>();
        for (ReadOnlySpan<char> word = words.NextOnLine(); !word.IsEmpty; word = words.NextOnLine())
        {
            values.Add(
                values.Count < ModelLimits.Classes * ModelLimits.Classes / 2
                    ? words.Number(word, what)
                    : throw words.Error(
                        $"The line has more values than the limit of {ModelLimits.Classes:N0} classes allows.",
                        Fault.TooLarge
                    )
            );
        }

        return [.. values];
    }

    /// <summary>The numbers of the line <c>label</c>, each in the one spelling that the libraries print.</summary>
    public string[] Labels(double[] numbers)
    {
        string[] labels = [.. numbers.Select(label => NumberText.Format(label == 0 ? 0 : label))];
        return labels.GroupBy(label => label).FirstOrDefault(group => group.Count() > 1) is { } repeated
            ? throw ErrorAt("label", $"The label '{repeated.Key}' appears twice.")
            : labels;
    }

    /// <summary>Both libraries answer 1 inside the class and -1 outside, whatever else the header says.</summary>
    /// <param name="classes">The value of <c>nr_class</c>.</param>
    /// <param name="isPadded">Whether <c>label</c> and <c>nr_sv</c> hold only zeros, so that ignoring them needs no note.</param>
    public string[] OneClassLabels(int classes, bool isPadded = false)
    {
        Notes.AddRange(
            lines
                .Keys.Where(key => !isPadded && key is "label" or "nr_sv")
                .OrderBy(key => lines[key])
                .Select(key => $"'{key}' was ignored: a one-class model answers 1 or -1.")
        );
        return classes == 2 ? ["1", "-1"] : throw ErrorAt("nr_class", $"A one-class model has 'nr_class 2', not {classes}.");
    }

    /// <summary>Reads what follows the last row. Some writers add remarks, but more numbers mean a wrong count.</summary>
    public void ReadTrailer(FormattableString tooManyRows)
    {
        long first = 0;
        for (ReadOnlySpan<char> word = words.Next(); !word.IsEmpty; word = words.Next())
        {
            if (!char.IsLetter(word[0]) && word[0] != '#')
            {
                throw words.Error(tooManyRows);
            }

            if (word is "svm_type" or "solver_type")
            {
                throw words.Error($"A second model starts here. Keep each model in a file of its own.");
            }

            if (first == 0)
            {
                first = words.Line;
                Notes.Add(
                    FormattableString.Invariant($"The text after the model was ignored, from {Quoting.Excerpt(word)} on line {first}.")
                );
            }

            SkipLine();
        }
    }
}
