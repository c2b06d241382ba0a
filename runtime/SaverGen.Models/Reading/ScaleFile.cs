namespace SaverGen.Models;

/// <summary>The scale file that <c>write.svm</c> of R's e1071 writes: a line for each column, with its centre and its scale.</summary>
internal sealed class ScaleFile : IScalingFile
{
    private readonly List<(double Centre, double Scale)> _columns = [];
    private readonly string _name;
    private bool _lacksLastLineBreak;

    private ScaleFile(string name) => _name = name;

    public string Noun => "scale file";

    public bool MentionsIndexZero => false;

    /// <summary>A range file of <c>svm-scale</c> starts with a letter instead.</summary>
    public static bool IsNext(WordReader words) => words.Peek() is var word && (word.IsEmpty || !char.IsLetter(word[0]));

    public static ScaleFile Read(WordReader words)
    {
        var file = new ScaleFile(words.FileName);
        for (ReadOnlySpan<char> word = words.Next(); !word.IsEmpty; word = words.Next())
        {
            if (file._columns.Count == ModelLimits.Features)
            {
                throw words.Error($"The file has more lines than the limit of {ModelLimits.Features:N0} features.", Fault.TooLarge);
            }

            double centre = words.Number(word, "a column's centre"),
                scale = words.Number(words.NextOnLine(), "the column's scale after its centre");
            if (words.NextOnLine() is { IsEmpty: false } extra)
            {
                const string Forms =
                    "A scale file from e1071 has a centre and a scale on each line, and a range file from svm-scale starts with 'x'.";
                throw words.Error($"Expected the end of the line, but found {Quoting.Excerpt(extra)}. {Forms}");
            }

            file._columns.Add(scale > 0 ? (centre, scale) : throw words.Error($"A column's scale must be above zero."));
            file._lacksLastLineBreak = words.AtEnd;
        }

        return file._columns.Count > 0
            ? file
            : throw words.ErrorAt(
                0,
                $"The file is empty. R's e1071 writes an empty scale file when it has scaled nothing; the model then needs none."
            );
    }

    public int FeatureCount(int firstIndex) => _columns.Count;

    public ModelHeader Scale(SvmModel model)
    {
        ModelHeader header = model.Header;
        int count = _columns.Count;
        if (count < header.FeatureCount)
        {
            string cause = FormattableString.Invariant(
                $"The scale file has {count} {(count == 1 ? "line" : "lines")}, but the model has {header.FeatureCount} features. "
            );
            throw new SvmFormatException(
                _name,
                0,
                cause
                    + "R's e1071 leaves out the columns that it did not scale, such as a factor's indicators, and does not say which. "
                    + "Put the line '0 1' in the place of each column for which the model's $scaled is FALSE."
            );
        }

        var scaler = Scaler.Zeroing(count);
        for (int j = 0; j < count; j++)
        {
            (scaler.Subtract[j], scaler.Multiply[j], scaler.Divide[j]) = (_columns[j].Centre, 1, _columns[j].Scale);
        }

        return header with
        {
            Map = new FeatureMap(scaler),
            Dimension = Dimension.Stated,
            Notes = _lacksLastLineBreak ? [.. header.Notes, LastLine.NoteAbout(Noun)] : header.Notes,
        };
    }
}
