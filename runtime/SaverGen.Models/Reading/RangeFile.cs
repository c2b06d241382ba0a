namespace SaverGen.Models;

/// <summary>The file that <c>svm-scale -s</c> writes: a target interval, and each feature's least and greatest value.</summary>
internal sealed class RangeFile : IScalingFile
{
    private readonly List<(int Index, double Least, double Width)> ranges = [];
    private readonly List<string> notes = [];
    private double lower,
        targetWidth;

    public string Noun => "range file";

    public bool MentionsIndexZero => ranges.Count > 0 && ranges[0].Index == 0;

    private int LargestIndex => ranges.Count > 0 ? ranges[ranges.Count - 1].Index : -1;

    public static RangeFile Read(WordReader words)
    {
        var file = new RangeFile();
        if (words.Peek().Is("y"))
        {
            words.Next();
            file.ReadInterval(words, words.Next());
            file.ReadInterval(words, words.Next());
            file.notes.Add("The range file's 'y' section was ignored: labels are given as the model has them, not scaled back.");
        }

        ReadOnlySpan<char> word = words.Next();
        if (!word.Is("x"))
        {
            throw words.Expected(word, "'x', which starts a range file from svm-scale, or a number, which starts e1071's scale file");
        }

        (file.lower, file.targetWidth) = file.ReadInterval(words, words.Next());
        if (file.targetWidth == 0)
        {
            throw words.Error($"The interval that features are scaled to is a single point.");
        }

        for (word = words.Next(); !word.IsEmpty; word = words.Next())
        {
            int index = words.Count(word, "an index", ModelLimits.Features);
            if (index <= file.LargestIndex)
            {
                throw words.Error($"Indices must rise, but {index} follows {file.LargestIndex}.");
            }

            (double least, double width) = file.ReadInterval(words, words.NextOnLine());
            file.ranges.Add((index, least, width));
        }

        return file.ranges.Count > 0 ? file : throw words.Error($"The range file has no features. It may have been cut off.");
    }

    public int FeatureCount(int firstIndex) => LargestIndex + 1 - firstIndex;

    public ModelHeader Scale(SvmModel model)
    {
        ModelHeader header = model.Header;
        int count = header.FeatureCount;

        // svm-scale drops a feature that is constant or not listed, which leaves it at zero.
        var scaler = Scaler.Zeroing(count);
        foreach ((int index, double least, double width) in ranges.Where(range => range.Width != 0))
        {
            int feature = index - header.FirstIndex;
            (scaler.Subtract[feature], scaler.Multiply[feature], scaler.Divide[feature], scaler.Add[feature]) = (
                least,
                targetWidth,
                width,
                lower
            );
        }

        int dropped = model.Vectors.Columns.Where(feature => scaler.Multiply[feature] == 0).DefaultIfEmpty(-1).Min();
        string[] mismatch =
            dropped < 0
                ? []
                :
                [
                    FormattableString.Invariant(
                        $"The model uses feature {dropped + header.FirstIndex}, which the range file sets to zero. Check that the two files belong together."
                    ),
                ];
        return header with
        {
            Map = new FeatureMap(scaler),
            Dimension = header.Dimension == Dimension.Inferred ? Dimension.IgnoresExtra : header.Dimension,
            Notes = [.. header.Notes, .. notes, .. mismatch],
        };
    }

    private (double Least, double Width) ReadInterval(WordReader words, ReadOnlySpan<char> first)
    {
        double least = words.Number(first, "a lower bound");
        double width = words.Number(words.NextOnLine(), "an upper bound") - least;
        words.EndLine();
        if (words.AtEnd)
        {
            notes.Add(LastLine.NoteAbout(Noun));
        }

        return width < 0 ? throw words.Error($"The lower bound is above the upper bound.")
            : double.IsInfinity(width) ? throw words.Error($"The distance between the bounds is too large for a double.")
            : (least, width);
    }
}
