using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Refinement.Proofs;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Refinement.Search;

/// <summary>
/// Looks for a point where a rival gathers enough votes, for when beating the label in one duel does not change the
/// answer. It climbs on the weakest of the cheapest duels that would suffice.
/// </summary>
internal sealed class VoteAttack(PreparedModel model, RowPass pass, Case open)
{
    private const int Steps = 50;

    private readonly DualWeights _dual = model.Dual!;
    private readonly Kernel _kernel = model.Header.Kernel;
    private readonly double[] _point = new double[model.Header.FeatureCount];
    private readonly double[] _gradient = new double[model.Header.FeatureCount];
    private readonly int[] _places = new int[model.Dual!.Vectors.Count];
    private int[] _rows = [];
    private double[] _values = [],
        _slopes = [],
        _factors = [];

    private bool IsRadial => _kernel.Kind == KernelKind.Rbf;

    public void Run(int rival, Tally tally, ReadOnlySpan<double> start)
    {
        int label = open.Label;
        (Margin Margin, int Votes)[] chances =
        [
            .. tally
                .Chances(rival, label, Enumerable.Range(0, tally.Labels))
                .Select(chance => (open.Pairing.MarginOf(chance.Winner, chance.Loser), chance.Votes)),
        ];
        int needed = chances.Sum(chance => chance.Votes) - tally.Spare(rival, label);
        SelectRows(chances.Select(chance => chance.Margin));

        // A margin is measured in how far it can move across the box, which puts all duels on one scale.
        double[] noise = start.ToArray(),
            velocity = new double[noise.Length];
        Evaluate(noise);
        double[] spreads = [.. chances.Select(chance => Gradient([(chance.Margin, 1)]) + 1e-300)];
        for (int step = 0; step < Steps && !open.IsOver; step++)
        {
            double[] margins = [.. chances.Select((chance, k) => Value(chance.Margin) / spreads[k])];
            int votes = 0;
            int[] targets =
            [
                .. Enumerable
                    .Range(0, chances.Length)
                    .OrderByDescending(k => margins[k])
                    .TakeWhile(k => (votes += chances[k].Votes) - chances[k].Votes < needed),
            ];
            double weakest = targets.Length == 0 ? 1 : margins[targets[^1]],
                pace = Math.Pow(0.04, (double)step / Steps);
            if (weakest > 0 && (open.TryNoise(noise) || targets.Length == 0))
            {
                break;
            }

            double length = Gradient(
                targets.Select(k => (chances[k].Margin, Math.Exp((weakest - margins[k]) / (0.1 * pace)) / spreads[k]))
            );
            for (int j = 0; j < noise.Length; j++)
            {
                velocity[j] = (0.6 * velocity[j]) + (_gradient[j] / (length + 1e-300));
                noise[j] = Math.Clamp(noise[j] + (0.8 * pace * velocity[j] / (Math.Abs(velocity[j]) + (0.2 / noise.Length))), -1, 1);
            }

            Evaluate(noise);
        }
    }

    private static int ScoreOf(Margin margin) => Math.Max(margin.Plus, margin.Minus);

    private void SelectRows(IEnumerable<Margin> margins)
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
        double entries = _dual.Vectors.EntriesPerVector;
        open.Budget.Charge(
            (_rows.Length * ((2 * entries) + (2 * WorkBudget.PerCurve))) + (10.0 * WorkBudget.PerScalar * noise.Length)
        );
        for (int j = 0; j < noise.Length; j++)
        {
            _point[j] = open.Box.Centre[j] + (open.Box.Radius[j] * noise[j]);
        }

        pass.SetPoint(_point);
        if (IsRadial)
        {
            pass.Distances(_rows, _values);
        }
        else
        {
            pass.Dots(_rows, _values);
        }

        Curve curve = new(_kernel);
        for (int i = 0; i < _rows.Length; i += Vector256<double>.Count)
        {
            Vector256<double> argument =
                (Vector256.Create(_values, i) * (IsRadial ? -_kernel.Gamma : _kernel.Gamma)) + Vector256.Create(_kernel.Coef0);
            (Vector256<double> value, Vector256<double> slope, _) = curve.At(argument);
            value.CopyTo(_values, i);
            (slope * (IsRadial ? 2 * _kernel.Gamma : _kernel.Gamma)).CopyTo(_slopes, i);
        }
    }

    private double Value(Margin margin)
    {
        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(ScoreOf(margin));
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(ScoreOf(margin));
        double score = _dual.Biases[ScoreOf(margin)];
        for (int i = 0; i < rows.Length; i++)
        {
            score += weights[i] * _values[_places[rows[i]]];
        }

        return margin.Plus < 0 ? -score : score;
    }

    /// <summary>Finds the gradient in the noise of a weighted sum of margins, and returns the sum of its magnitudes.</summary>
    private double Gradient(IEnumerable<(Margin Margin, double Weight)> parts)
    {
        Array.Clear(_factors);
        double total = 0,
            length = 0;
        foreach ((Margin margin, double weight) in parts)
        {
            ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(ScoreOf(margin));
            ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(ScoreOf(margin));
            for (int i = 0; i < rows.Length; i++)
            {
                double factor = (margin.Plus < 0 ? -weight : weight) * weights[i] * _slopes[_places[rows[i]]];
                _factors[_places[rows[i]]] += factor;
                total += factor;
            }
        }

        pass.Combine(_rows, _factors, _gradient);
        for (int j = 0; j < _gradient.Length; j++)
        {
            _gradient[j] = (_gradient[j] - (IsRadial ? total * _point[j] : 0)) * open.Box.Radius[j];
            length += Math.Abs(_gradient[j]);
        }

        return length;
    }
}
