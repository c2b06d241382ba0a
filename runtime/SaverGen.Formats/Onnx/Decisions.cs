using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>The ways in which scores become a label, each stated as one of the decision rules that can be verified.</summary>
internal static class Decisions
{
    private const string SaturationNote =
        "The graph ranks a sigmoid of each score, and SaverGen ranks the exact values. Where the largest probabilities round to the "
        + "same number in single precision, as they do near 0 and 1, ONNX Runtime and ML.NET can give another label.";

    private const string DrawNote =
        "The graph breaks a tied vote by something other than the sum of the margins. SaverGen calls it a draw, "
        + "so a proof holds for the graph too, but at a counterexample that is a draw the graph may keep the label.";

    private static DecisionRule Pair => new(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: false);

    /// <summary><c>ArgMax</c> of scores, of one rising function of each, or of votes.</summary>
    public static Classifier ArgMax(OnnxNode node, ScoreValue[] values)
    {
        if (node.Integer("axis", 0) is not (1 or -1) || node.Integer("select_last_index", 0) != 0)
        {
            throw node.Refuse($"must pick the first largest score of each sample.", Advice.ExportClassifier);
        }

        int classes = Classifier.CheckClasses(node, values.Length);
        OnnxLabel[] labels = [.. Enumerable.Range(0, classes).Select(index => OnnxLabel.Of(index + 0L))];
        if (values.All(value => value is VoteCount))
        {
            return OneVsOne(node, [.. values.Cast<VoteCount>()], labels);
        }

        if (values[0] is not CurveValue first || !values.All(value => value is CurveValue curve && curve.RisesLike(first)))
        {
            throw ScoreArithmetic.Refusal(node, values);
        }

        Score[] scores = [.. values.Cast<CurveValue>().Select(curve => curve.Score)];
        Classifier classifier = Largest(node, scores, labels) with
        {
            IsPlain = first.Curve == Curve.Line && scores.All(score => score is { Slope: 1, Sums.Coefficients: null }),
        };

        // A score and its negation lie on opposite sides of the curve's middle, so its flat ends cannot make them tie.
        return first.Curve switch
        {
            Curve.Line => classifier,
            Curve.Exp => throw ScoreArithmetic.Refusal(node),
            _ when classifier.OnlyScore is not null => classifier,
            Curve.Sigmoid => classifier.WithNote(SaturationNote),
            _ => throw ClippedScores(node),
        };
    }

    /// <summary><c>Binarizer</c> of one score, as ML.NET writes its binary classifiers.</summary>
    public static Classifier Binarizer(OnnxNode node, ScoreValue[] values) =>
        values switch
        {
            [CurveValue { Curve: Curve.Line } line] =>
                Threshold(node, line.Score, [OnnxLabel.Of(0f), OnnxLabel.Of(1f)], node.Attribute("threshold")?.F ?? 0),
            [_] => throw ScoreArithmetic.Refusal(node, values),
            _ => throw node.Refuse(
                $"gives {values.Length} labels for each sample, so there is no single one to verify.",
                "Export a classifier for each."
            ),
        };

    /// <summary>The second label wins only above the threshold.</summary>
    public static Classifier Threshold(OnnxNode node, Score score, OnnxLabel[] labels, double threshold)
    {
        Score margin = score.Affine(-1, threshold);
        return double.IsFinite(margin.Bias) && margin.Bias + score.Bias == threshold && threshold - margin.Bias == score.Bias
            ? ScoreStack.Build(node, [margin], labels, Pair)
            : throw node.Refuse(
                $"has a threshold that cannot be merged with the intercept without rounding.",
                Advice.ExportClassifier
            );
    }

    public static Classifier Largest(OnnxNode node, Score[] scores, OnnxLabel[] labels)
    {
        ScoreStack.RequireOneMachine(node, scores);

        // skl2onnx writes a binary model as a score and its negation, so the first wins when it is not negative.
        return scores is [Score first, Score second] && first.Mirrors(second)
            ? ScoreStack.Build(node, [first], labels, Pair)
            : ScoreStack.Build(node, scores, labels, DecisionRule.OneVsRest);
    }

    /// <summary>The label of one of a <c>OneVsOneClassifier</c>'s estimators, as a number to count with.</summary>
    public static VoteCount Vote(OnnxNode node, LabelPath path) =>
        path is { Classifier.OnlyScore: not null, Labels: [{ Number: 0 }, { Number: 1 }] }
            ? new VoteCount([(path.Classifier, 1)], 0)
            : throw node.Refuse($"computes with the label of a classifier, as a voting ensemble does.", Advice.ExportClassifier);

    public static SvmFormatException ClippedScores(OnnxNode node) =>
        node.Refuse(
            $"lets clipped scores decide the label, as loss='modified_huber' does, so classes tie that an SVM tells apart.",
            "Export it with the option raw_scores=True."
        );

    /// <summary>Class i must start with a vote for each later class j, which the classifier of that pair can move to j.</summary>
    private static Classifier OneVsOne(OnnxNode node, VoteCount[] counts, OnnxLabel[] labels)
    {
        int classes = counts.Length;
        var voters = counts
            .SelectMany((count, owner) => count.Votes.Select(vote => (vote.Voter, vote.Weight, Class: owner)))
            .GroupBy(vote => vote.Voter.Node)
            .Select(votes => votes.ToArray() is [{ Weight: -1 } from, { Weight: 1 } to] && from.Class < to.Class
                ? (Pair: (from.Class, to.Class), from.Voter)
                : throw NotPairs()
            )
            .OrderBy(voter => voter.Pair)
            .ToArray();
        bool zeroGoesToFirst = voters[0].Voter.Model.Header.Rule.ZeroGoesToFirst;
        if (
            voters.Length != classes * (classes - 1) / 2
            || voters.DistinctBy(voter => voter.Pair).Count() != voters.Length
            || counts.Where((count, owner) => count.Base != classes - 1 - owner).Any()
            || voters.Any(voter => voter.Voter.Model.Header.Rule.ZeroGoesToFirst != zeroGoesToFirst)
        )
        {
            throw NotPairs();
        }

        Score[] scores = [.. voters.Select(voter => voter.Voter.OnlyScore!)];
        ScoreStack.RequireOneMachine(node, scores);
        bool breaksTies = classes > 2 && counts.Any(count => count.TieBreak is not null);
        DecisionRule rule = new(Scheme.OneVsOne, zeroGoesToFirst, breaksTies)
        {
            ConfidenceBreaksDraws = breaksTies && Enumerable.Range(0, classes).All(AddsItsMargins),
        };
        Classifier classifier = ScoreStack.Build(node, scores, labels, rule);
        if (rule.LeavesDraws)
        {
            IEnumerable<Score> confidences = counts.SelectMany(count => count.TieBreak?.Confidence.Addends ?? []);
            IEnumerable<string> notes = confidences.Select(score => score.Warning).OfType<string>().Distinct().Append(DrawNote);
            classifier = notes.Aggregate(classifier, (noted, note) => noted.WithNote(note));
        }

        return classifier with { IsPlain = false };

        bool AddsItsMargins(int own)
        {
            IEnumerable<Score> margins =
                from voter in voters
                where voter.Pair.Item1 == own || voter.Pair.Item2 == own
                select voter.Pair.Item1 == own ? voter.Voter.OnlyScore! : voter.Voter.OnlyScore!.Negated;
            return counts[own].TieBreak?.Confidence.Addends is { } addends
                && addends.Length == classes - 1
                && addends.Zip(margins).All(both => ScoreStack.AreSame(node, both.First, both.Second));
        }

        SvmFormatException NotPairs() =>
            node.Refuse($"ranks votes that do not come from one like classifier for each pair of classes.", Advice.ExportClassifier);
    }
}
