using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>Everything that decides a generated file.</summary>
internal sealed record ClassPlan(ClassName Class, bool IsPublic, string FileName, PreparedModel Model, Strategy Strategy)
{
    public ModelHeader Header => Model.Header;

    public bool IsOneVsRest => Header.Rule.Scheme == Scheme.OneVsRest;

    /// <summary>Each pair of labels, in the order of their bounds.</summary>
    public IEnumerable<Pair> Pairs()
    {
        for (int first = 0, index = 0; first < Header.Labels.Length; first++)
        {
            for (int second = first + 1; second < Header.Labels.Length; second++, index++)
            {
                string title = $"{Literals.Comment(Header.Labels[first])} against {Literals.Comment(Header.Labels[second])}";
                yield return IsOneVsRest ? new Pair(index, title, first, second) : new Pair(index, title, index, null);
            }
        }
    }

    /// <summary>What each score stands for, for comments.</summary>
    public string[] ScoreTitles() =>
        IsOneVsRest
            ? [.. Header.Labels.Select(label => $"{Literals.Comment(label)} against the rest")]
            : [.. Pairs().Select(pair => pair.Title)];
}

/// <summary>A pair of labels, whose margin is the score <paramref name="Plus"/>, less the score <paramref name="Minus"/> if any.</summary>
internal sealed record Pair(int Index, string Title, int Plus, int? Minus);
