using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Search;

/// <summary>
/// Looks for a point where a rival gathers enough votes, for when beating the label in one duel does not change the
/// answer. It takes the duels nearest to being won, enough for those votes, and raises the least of their margins.
/// </summary>
internal sealed class VoteAttack(RefinementProblem problem, LabelClaim claim, RowPass pass)
{
    private const int Steps = 50;

    // The steps shrink evenly, from the first one's length in the cube to this share of it.
    private const double FirstStep = 0.8;
    private const double LastStepShare = 0.04;
    private const double Momentum = 0.6;

    // A duel's weight in the step falls by a factor of e for each such gap above the weakest. The gap shrinks with the steps.
    private const double Softness = 0.1;

    // A feature whose velocity is below this share of the average one takes a shorter step than the others.
    private const double SmallVelocity = 0.2;

    // The scalar steps that an evaluation and its gradient take for each feature.
    private const double StepsPerFeature = 10;

    private readonly DualWeights _dual = problem.Model.Dual!;
    private readonly Curve _curve = new(problem.Model.Header.Kernel);
    private readonly double[] _point = new double[problem.Model.Header.FeatureCount];
    private readonly double[] _inFeatures = new double[problem.Model.Header.FeatureCount];
    private readonly double[] _gradient = new double[FeatureRegion.SymbolCount(problem.Model.Header)];
    private readonly int[] _places = new int[problem.Model.Dual!.Vectors.Count];
    private int[] _rows = [];
    private double[] _values = [],
        _slopes = [],
        _factors = [];

    /// <summary>The noises on the way from <paramref name="start"/> at which the rival seems to have its votes.</summary>
    public IEnumerable<double[]> Points(int rival, double[] start)
    {
        Tally tally = claim.Tally;
        int label = claim.Label;
        (Goal Margin, int Votes)[] chances =
        [
            .. tally
                .Chances(rival, label, Enumerable.Range(0, tally.Labels))
                .Select(chance => (claim.Margins.Of(chance.Winner, chance.Loser), chance.Votes)),
        ];
        int needed = chances.Sum(chance => chance.Votes) - tally.Spare(rival, label);
        SelectRows(chances.Select(chance => chance.Margin));

        // A margin is measured in how far it can move across the box, which puts all duels on one scale.
        double[] noise = [.. start],
            velocity = new double[noise.Length];
        Evaluate(noise);
        double[] reaches = [.. chances.Select(chance => Gradient([(chance.Margin, 1)]) + Guessing.AlmostZero)];
        for (int step = 0; step < Steps && !problem.IsOver; step++)
        {
            double[] margins = [.. chances.Select((chance, k) => Value(chance.Margin) / reaches[k])];
            int votes = 0;
            int[] targets =
            [
                .. Enumerable
                    .Range(0, chances.Length)
                    .OrderByDescending(k => margins[k])
                    .TakeWhile(k => (votes += chances[k].Votes) - chances[k].Votes < needed),
            ];
            double weakest = targets.Length == 0 ? 1 : margins[targets[^1]],
                stepShare = Math.Pow(LastStepShare, (double)step / Steps);
            if (weakest > 0)
            {
                yield return noise;
            }

            if (targets.Length == 0)
            {
                break;
            }

            double length = Gradient(
                targets.Select(k => (chances[k].Margin, Math.Exp((weakest - margins[k]) / (Softness * stepShare)) / reaches[k]))
            );
            for (int j = 0; j < noise.Length; j++)
            {
                velocity[j] = (Momentum * velocity[j]) + (_gradient[j] / (length + Guessing.AlmostZero));
                double direction = velocity[j] / (Math.Abs(velocity[j]) + (SmallVelocity / noise.Length));
                noise[j] = Math.Clamp(noise[j] + (FirstStep * stepShare * direction), -1, 1);
            }

            Evaluate(noise);
        }
    }

    // Only one-vs-one has votes to gather, and there a margin is one score or its negation.
    private static int ScoreOf(Goal margin) => margin.Terms[0].Score;

    private void SelectRows(IEnumerable<Goal> margins)
    {
        _rows = [.. margins.SelectMany(margin => _dual.Coefficients.ColumnsOf(ScoreOf(margin)).ToArray()).Distinct().Order()];
        for (int place = 0; place < _rows.Length; place++)
        {
            _places[_rows[place]] = place;
        }

        int room = _rows.Length + Vector256<double>.Count;
        (_values, _slopes, _factors) = (new double[room], new double[room], new double[room]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(double[] noise)
    {
        double entries = WorkBudget.PerRow(_dual.Vectors.EntriesPerVector);
        problem.Budget.Charge(
            (_rows.Length * ((2 * entries) + (2 * WorkBudget.PerCurve))) + (StepsPerFeature * WorkBudget.PerScalar * noise.Length)
        );
        FeatureRegion region = problem.Region.Features;
        region.Offset(noise, _point);
        Spans.AddMultiple(1, region.Centre, _point);
        pass.SetPoint(_point);
        if (_curve.IsRadial)
        {
            pass.Distances(_rows, _values);
        }
        else
        {
            pass.Dots(_rows, _values);
        }

        for (int i = 0; i < _rows.Length; i += Vector256<double>.Count)
        {
            (Vector256<double> value, Vector256<double> slope, _) = _curve.At(_curve.Argument(Vector256.Create(_values, i)));
            value.CopyTo(_values, i);
            (slope * _curve.Scale).CopyTo(_slopes, i);
        }
    }

    private double Value(Goal margin)
    {
        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(ScoreOf(margin));
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(ScoreOf(margin));
        double score = _dual.Biases[ScoreOf(margin)];
        for (int i = 0; i < rows.Length; i++)
        {
            score += weights[i] * _values[_places[rows[i]]];
        }

        return margin.Terms[0].Weight * score;
    }

    /// <summary>Finds the gradient in the noise of a weighted sum of margins, and returns the sum of its magnitudes.</summary>
    private double Gradient(IEnumerable<(Goal Margin, double Weight)> parts)
    {
        Array.Clear(_factors);
        double total = 0,
            length = 0;
        foreach ((Goal margin, double weight) in parts)
        {
            ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(ScoreOf(margin));
            ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(ScoreOf(margin));
            for (int i = 0; i < rows.Length; i++)
            {
                double factor = margin.Terms[0].Weight * weight * weights[i] * _slopes[_places[rows[i]]];
                _factors[_places[rows[i]]] += factor;
                total += factor;
            }
        }

        pass.Combine(_rows, _factors, _inFeatures);
        Spans.AddMultiple(_curve.IsRadial ? -total : 0, _point, _inFeatures);
        problem.Region.Features.SlopesInNoise(_inFeatures, _gradient);
        foreach (double slope in _gradient)
        {
            length += Math.Abs(slope);
        }

        return length;
    }
}
