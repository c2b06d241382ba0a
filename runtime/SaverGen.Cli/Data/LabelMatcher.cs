using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>Finds which of a model's labels a data file means.</summary>
internal sealed class LabelMatcher
{
    // Doubles tell whole numbers apart only up to here.
    private const double LargestExact = 9007199254740992;

    private readonly string[] _labels;
    private readonly Dictionary<string, int> _exact = [];
    private double[]? _numbers;

    public LabelMatcher(IReadOnlyList<string> labels)
    {
        _labels = [.. labels];
        for (int i = 0; i < labels.Count; i++)
        {
            _exact[labels[i]] = i;
        }
    }

    public int Count => _labels.Length;

    public string this[int index] => _labels[index];

    public bool AreTruthWords => Array.TrueForAll(_labels, label => CellValue.IsTruthWord(label));

    /// <summary>
    /// The label's position, or -1. Spreadsheets respell labels (<c>1.0</c> for <c>+1</c>, <c>TRUE</c> or <c>1</c> for <c>True</c>),
    /// so another spelling counts when it fits exactly one label.
    /// </summary>
    public int IndexOf(string text) => _exact.TryGetValue(text, out int index) ? index : IndexOfRespelled(text);

    private int IndexOfRespelled(string text)
    {
        _numbers ??= Array.ConvertAll(_labels, ValueOf);
        double number = ValueOf(text);
        int found = -1;
        for (int i = 0; i < _labels.Length; i++)
        {
            if (_numbers[i] == number || _labels[i].AsSpan().Trim().Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                if (found >= 0)
                {
                    return -1;
                }

                found = i;
            }
        }

        return found;
    }

    private static double ValueOf(string text) =>
        CellValue.Guess(text) is double value && Math.Abs(value) < LargestExact ? value : double.NaN;
}
