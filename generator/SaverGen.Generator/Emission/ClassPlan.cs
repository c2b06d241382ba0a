using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>Everything that decides a generated file.</summary>
internal sealed record ClassPlan(ClassName Class, bool IsPublic, string FileName, PreparedModel Model, Strategy Strategy)
{
    // Methods are named after two labels, and an assembly holds no name longer than 1,023 bytes.
    private const int LongestLabelInMethodName = 40;

    public ModelHeader Header => Model.Header;

    public bool IsOneVsRest => Header.Rule.Scheme == Scheme.OneVsRest;

    public bool UnrollsPrimal => Strategy == Strategy.Unrolled && StrategyPlanner.UnrollsPrimal(Model);

    /// <summary>Each pair of labels, in the order of their bounds.</summary>
    public IEnumerable<Pair> Pairs()
    {
        Title[] labels = LabelTitles();
        for (int first = 0, index = 0; first < labels.Length; first++)
        {
            for (int second = first + 1; second < labels.Length; second++, index++)
            {
                Title title = labels[first].Against(labels[second]);
                yield return IsOneVsRest ? new Pair(index, title, first, second) : new Pair(index, title, index, null);
            }
        }
    }

    /// <summary>What each score stands for.</summary>
    public Title[] ScoreTitles() =>
        IsOneVsRest
            ? [.. LabelTitles().Select(label => label.Against(new Title("the rest", "Rest")))]
            : [.. Pairs().Select(pair => pair.Title)];

    private Title[] LabelTitles()
    {
        string[] names = LabelNames.Of(Header.Labels);
        bool namesFit = names.All(name => name.Length <= LongestLabelInMethodName);
        return [.. Header.Labels.Select((label, k) => new Title(label, namesFit ? names[k] : $"Label{Literals.Of(k)}"))];
    }
}

/// <summary>A pair of labels. Its margin is positive where the first beats the second.</summary>
/// <param name="Index">Its position among the pairs.</param>
/// <param name="Title">What the generated code calls it.</param>
/// <param name="PlusScore">The score that the margin starts from.</param>
/// <param name="MinusScore">The score that is subtracted. One-vs-one has none, since its scores are margins already.</param>
internal sealed record Pair(int Index, Title Title, int PlusScore, int? MinusScore);

/// <summary>What the generated code calls a label, a pair or a score.</summary>
/// <param name="Text">For comments. It holds the user's text, not yet escaped.</param>
/// <param name="Identifier">For the names of methods.</param>
internal sealed record Title(string Text, string Identifier)
{
    // No name from LabelNames has a letter after an underscore, so two pairs never get the same identifier.
    public Title Against(Title rival) => new($"{Text} against {rival.Text}", $"{Identifier}_vs_{rival.Identifier}");
}
