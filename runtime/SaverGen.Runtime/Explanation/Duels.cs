using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Explanation;

/// <summary>One thread's margins at single rows.</summary>
internal sealed class Duels(Engine engine)
{
    private readonly Evaluator _evaluator = engine.CreateVoter();
    private readonly Samples _samples = new(engine.Model.Header);
    private readonly Pairing _pairing = new(engine.Model.Header);
    private readonly double[] _scores = new double[engine.Model.Header.ScoreCount];

    public PreparedModel Model => engine.Model;

    /// <summary>Checks a sample against the model and the perturbation, and gives its label.</summary>
    public int LabelOf(ReadOnlySpan<double> sample, in Perturbation perturbation) =>
        _evaluator.Classify(_samples.Features(sample, perturbation)).Label;

    /// <summary>The rival over which a label has its least margin at a row.</summary>
    public int ClosestRival(double[] row, int label)
    {
        Score(row);
        return Enumerable.Range(0, _pairing.Labels).Where(rival => rival != label).MinBy(rival => ValueOf(MarginOf(label, rival)));
    }

    public Margin MarginOf(int label, int rival) => _pairing.MarginOf(label, rival);

    /// <summary>A margin's value at a row. It is NaN if the row's features overflow.</summary>
    public double At(double[] row, Margin margin)
    {
        Score(row);
        return ValueOf(margin);
    }

    private void Score(double[] row)
    {
        if (_samples.TryMap(row, out ReadOnlySpan<double> features))
        {
            _evaluator.Scores(features, _scores);
        }
        else
        {
            Array.Fill(_scores, double.NaN);
        }
    }

    private double ValueOf(Margin margin) =>
        (margin.Plus < 0 ? 0 : _scores[margin.Plus]) - (margin.Minus < 0 ? 0 : _scores[margin.Minus]);
}
