using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Explanation;

/// <summary>One thread's margins at single rows.</summary>
internal sealed class Duels(Engine engine)
{
    private readonly Voter _voter = new(engine);
    private readonly Samples _samples = new(engine.Model.Header);
    private readonly double[] _scores = new double[engine.Model.Header.ScoreCount];

    public PreparedModel Model => engine.Model;

    /// <summary>Checks a sample against the model and the perturbation, and gives its label.</summary>
    public int LabelOf(ReadOnlySpan<double> sample, in Perturbation perturbation) =>
        _voter.Classify(_samples.Features(sample, perturbation)).Label;

    /// <summary>The rival over which a label has its least margin at a row.</summary>
    public int ClosestRival(double[] row, int label)
    {
        Score(row);
        return Enumerable
            .Range(0, Model.Header.Labels.Length)
            .Where(rival => rival != label)
            .MinBy(rival => MarginOf(label, rival).ValueAt(_scores));
    }

    public Goal MarginOf(int label, int rival) => engine.Margins.Of(label, rival);

    /// <summary>A margin's value at a row. It is NaN if the row's features overflow.</summary>
    public double At(double[] row, Goal margin)
    {
        Score(row);
        return margin.ValueAt(_scores);
    }

    private void Score(double[] row)
    {
        if (_samples.TryMap(row, out ReadOnlySpan<double> features))
        {
            _voter.Scores(features, _scores);
        }
        else
        {
            Array.Fill(_scores, double.NaN);
        }
    }
}
