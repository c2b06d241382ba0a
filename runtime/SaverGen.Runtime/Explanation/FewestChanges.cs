using System.Globalization;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Votes;

namespace SaverGen.Explanation;

/// <summary>A counterexample for people to read.</summary>
/// <param name="Row">The counterexample.</param>
/// <param name="Rival">The label over which the sample's has its least margin there.</param>
/// <param name="MarginBefore">That margin at the sample.</param>
/// <param name="MarginAfter">That margin at the counterexample.</param>
/// <param name="Changes">Every change, the one that lowers the margin most first.</param>
internal sealed record SimpleCounterexample(double[] Row, int Rival, double MarginBefore, double MarginAfter, Change[] Changes);

/// <summary>A changed column or group, and what it adds to the margin: what undoing it alone would take away.</summary>
internal readonly record struct Change(int[] Columns, double Effect);

/// <summary>
/// Searches for a counterexample that changes few columns, by short decimals. The search only guesses, and
/// <see cref="CounterexampleChecker"/> checks every row that it keeps.
/// </summary>
internal sealed class FewestChanges
{
    // The search takes at most about a thousand predictions, however many columns there are.
    // The first few steps each try a short list of moves; later ones add a share of the changes so far, unseen.
    private const int CarefulSteps = 12;
    private const int MovesTried = 16;
    private const int GrowthDivisor = 4;
    private const int MostUndoTrials = 200;

    // Beyond this many changes, effects come from the gradient, and not from a prediction each.
    private const int MostEffectsMeasured = 100;

    // A number may give up this share of its change to be written in fewer digits. The next is tried if the label comes back.
    private static readonly double[] RoundingShares = [0.02, 1e-3, 1e-5, 1e-8];

    private readonly Duels _duels;
    private readonly CounterexampleChecker _checker;
    private readonly FreeColumns _free;
    private readonly double[] _sample;
    private readonly int _label;
    private readonly CancellationToken _cancellation;

    private FewestChanges(Engine engine, double[] sample, in Perturbation perturbation, CancellationToken cancellation)
    {
        (_duels, _checker, _sample, _cancellation) = (new(engine), new(engine), sample, cancellation);
        _label = _duels.LabelOf(sample, perturbation);
        _free = new(engine.Model.Header, sample, perturbation);
    }

    /// <summary>Simplifies a counterexample that verification found. At worst it is returned as it is.</summary>
    public static SimpleCounterexample Find(
        Engine engine,
        double[] sample,
        in Perturbation perturbation,
        double[] counterexample,
        CancellationToken cancellation
    )
    {
        FewestChanges search = new(engine, sample, perturbation, cancellation);
        Goal margin = search._duels.MarginOf(search._label, search._duels.ClosestRival(counterexample, search._label));
        double[] fewest = search.Prune(counterexample, margin);
        if (search.Grow(margin, search.ChangedParts(fewest).Length) is { } grown)
        {
            fewest = search.Prune(grown, margin);
        }

        return search.Describe(search.Shorten(fewest));
    }

    /// <summary>The number of fewest digits between two others.</summary>
    private static double ShortestBetween(double value, double limit)
    {
        (double low, double high) = (Math.Min(value, limit), Math.Max(value, limit));
        for (int decimals = 0; decimals < 16; decimals++)
        {
            string format = "E" + decimals.ToString(CultureInfo.InvariantCulture);
            foreach (double near in (ReadOnlySpan<double>)[value, (0.5 * value) + (0.5 * limit)])
            {
                double rounded = double.Parse(near.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
                if (rounded >= low && rounded <= high)
                {
                    return rounded;
                }
            }
        }

        return value;
    }

    private bool Refutes(double[] row)
    {
        _cancellation.ThrowIfCancellationRequested();
        return _free.TryTakeCategoriesOf(row) && _free.Bounds.Contains(row) && _checker.FailsAt(row, _label);
    }

    private int[][] ChangedParts(double[] row) => [.. _free.Parts.Where(columns => Move.To(_free.Nearest, columns).Changes(row))];

    /// <summary>Makes the most harmful moves in turn until the label changes. Null if that takes more than so many.</summary>
    private double[]? Grow(Goal margin, int mostChanges)
    {
        double[] row = _free.Nearest;
        for (int changes = 0; !Refutes(row);)
        {
            Move[] moves = changes < mostChanges ? HarmfulMoves(row, margin) : [];
            if (moves.Length == 0)
            {
                return null;
            }

            double[] before = row;
            Move[] taken =
                changes < CarefulSteps
                    ? [moves.Take(MovesTried).MinBy(move => _duels.At(move.AppliedTo(before), margin))]
                    : [.. moves.DistinctBy(move => move.Columns[0]).Take(Math.Min(changes / GrowthDivisor, mostChanges - changes))];
            row = [.. row];
            foreach (Move move in taken)
            {
                move.ApplyTo(row);
            }

            changes += taken.Length;
        }

        return row;
    }

    /// <summary>
    /// The moves of the columns that are still unchanged, from the one that the gradient says lowers the margin most.
    /// </summary>
    private Move[] HarmfulMoves(double[] row, Goal margin)
    {
        FeatureSpread point = new(_duels.Model.Header, row);
        LinearPart gradient = new(_duels.Model, margin, point);
        List<(Move Move, double Rise)> moves = [];
        foreach (int column in _free.Numbers.Where(column => row[column] == _free.Nearest[column]))
        {
            double slope = gradient.SlopeOf(column),
                end = slope > 0 ? _free.Bounds.Low[column] : _free.Bounds.High[column];
            moves.Add((new([column], [end]), slope * (end - row[column])));
        }

        foreach (FreeColumn choice in _free.Choices.Where(choice => !Move.To(_free.Nearest, choice.Columns).Changes(row)))
        {
            IEnumerable<Move> settings = choice.Settings.Select(cells => new Move(choice.Columns, cells));
            moves.AddRange(settings.Select(move => (move, gradient.RiseOver(point.ShiftOf(move)))));
        }

        return [.. moves.Where(each => each.Move.Changes(row)).OrderBy(each => each.Rise).Select(each => each.Move)];
    }

    /// <summary>Undoes the least harmful changes for as long as the label stays changed: many at once, then fewer.</summary>
    private double[] Prune(double[] row, Goal margin)
    {
        List<int[]> left = [.. Ranked(row, ChangedParts(row), margin).Select(change => change.Columns).Reverse()];
        for (int size = left.Count, trials = 0; size > 0; size /= 2)
        {
            // If the least harmful run cannot be undone, the later ones are not tried, until the runs are single changes.
            for (int first = 0; first < left.Count && (first == 0 || size == 1) && trials < MostUndoTrials; trials++)
            {
                int count = Math.Min(size, left.Count - first);
                int[] columns = [.. left.GetRange(first, count).SelectMany(part => part)];
                double[] undone = Move.To(_free.Nearest, columns).AppliedTo(row);
                if (Refutes(undone))
                {
                    row = undone;
                    left.RemoveRange(first, count);
                    first = 0;
                }
                else
                {
                    first += count;
                }
            }
        }

        return row;
    }

    /// <summary>Moves the changed numbers a little back, to short decimals, so that the row can be printed exactly.</summary>
    private double[] Shorten(double[] row)
    {
        int[] changed = Array.FindAll(_free.Numbers, column => row[column] != _free.Nearest[column]);
        return RoundingShares
                .Select(share => Array.ConvertAll(changed, column => Shortened(column, share)))
                .Select(cells => new Move(changed, cells).AppliedTo(row))
                .FirstOrDefault(Refutes) ?? row;

        double Shortened(int column, double share) =>
            ShortestBetween(row[column], row[column] + (share * (_free.Nearest[column] - row[column])));
    }

    private SimpleCounterexample Describe(double[] row)
    {
        int rival = _duels.ClosestRival(row, _label);
        Goal margin = _duels.MarginOf(_label, rival);

        // A box that lies apart from its sample changes even the columns that it fixes.
        HashSet<int> chosen = [.. _free.Choices.SelectMany(choice => choice.Columns)];
        IEnumerable<int[]> parts = _free
            .Choices.Select(choice => choice.Columns)
            .Concat(Enumerable.Range(0, row.Length).Where(column => !chosen.Contains(column)).Select(column => new[] { column }));
        int[][] changed = [.. parts.Where(columns => Move.To(_sample, columns).Changes(row))];
        return new(row, rival, _duels.At(_sample, margin), _duels.At(row, margin), Ranked(row, changed, margin));
    }

    private Change[] Ranked(double[] row, int[][] changed, Goal margin)
    {
        double atRow = _duels.At(row, margin);
        LinearPart? gradient = changed.Length > MostEffectsMeasured ? new(_duels.Model, margin, new(_duels.Model.Header, row)) : null;
        double EffectOf(int[] columns) =>
            gradient is not null && columns is [int column] && _duels.Model.Header.Map.Moves(column, row[column])
                ? gradient.SlopeOf(column) * (row[column] - _sample[column])
                : atRow - _duels.At(Move.To(_sample, columns).AppliedTo(row), margin);

        // Effects that are equal but for rounding must not shuffle the columns.
        return [.. changed.Select(columns => new Change(columns, EffectOf(columns))).OrderBy(change => (float)change.Effect)];
    }
}
