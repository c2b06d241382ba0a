using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Search;

/// <summary>A row that may be a counterexample, or multipliers that may show demands to conflict.</summary>
internal readonly record struct ConflictProposal(double[]? Row = null, Rational[]? Multipliers = null);

/// <summary>Solves a linear programme for a set of demands, and proposes its point or its conflict.</summary>
internal sealed class ConflictSearch(RefinementProblem problem)
{
    // A linear programme has no strict inequality, so a strict demand asks for a margin of this much.
    private const double AlmostNothing = 1e-300;

    // The operations on fractions that setting up a tableau takes, for each of its entries.
    private const double SetUpPerEntry = 4;

    // How far a point is kept from the boundary, so that it survives rounding: first comfortably, and then only just.
    private static readonly double[] Clearances = [1.0 / (1 << 10), 1.0 / (1L << 40)];

    /// <summary>Proposes, lazily, what might settle whether the demands can all be met. With none, any row meets them.</summary>
    public IEnumerable<ConflictProposal> Propose(LinearSystem system, bool isLastChance) =>
        system.Demands.Count == 0 ? [new(problem.Region.Outer.Low.ToArray())]
        : system.Overflows ? []
        : isLastChance ? InFractions(system)
        : [InDoubles(system)];

    private ConflictProposal InDoubles(LinearSystem system)
    {
        DualSimplex<DoubleField> solved = new DualSimplex<DoubleField>(system, new DoubleField[system.Demands.Count]).Solve(
            problem.Budget,
            WorkBudget.PerScalar
        );
        if (solved.Objective.Sign > 0)
        {
            // The proof will classify the point.
            problem.Budget.Charge((double)problem.Model.Header.ScoreCount * system.VariableCount);
            return PointOf(system, solved.Point);
        }

        return new(Multipliers: [.. solved.Multipliers.Select(x => double.IsFinite(x.Value) ? Rational.From(x.Value) : default)]);
    }

    /// <summary>For when doubles gave neither a conflict nor a point: the demands meet in a tie, or nearly.</summary>
    private IEnumerable<ConflictProposal> InFractions(LinearSystem system)
    {
        IReadOnlyList<Demand> demands = system.Demands;
        if (Solve([.. demands.Select(demand => demand.IsStrict)], AlmostNothing) is not { } least)
        {
            yield break;
        }

        if (least.Objective.Sign < 0)
        {
            yield return new(Multipliers: [.. least.Multipliers]);
            yield break;
        }

        // A point exists. Every demand gets a clearance, except those that turn out to be met only by a tie.
        foreach (double clearance in Clearances)
        {
            bool[] isCleared = [.. demands.Select(_ => true)];
            while (Solve(isCleared, clearance) is { } solved)
            {
                foreach (ConflictProposal optimum in Optima(system, solved))
                {
                    yield return optimum;
                }

                bool[] next = [.. solved.Multipliers.Select((x, k) => isCleared[k] && (x.Sign == 0 || demands[k].IsStrict))];
                if (next.SequenceEqual(isCleared))
                {
                    break;
                }

                isCleared = next;
            }
        }

        DualSimplex<Rational>? Solve(bool[] isCleared, double clearance) =>
            problem.IsOver || !problem.Budget.CanAfford(SetUpPerEntry * demands.Count * system.VariableCount * WorkBudget.PerFraction)
                ? null
                : new DualSimplex<Rational>(system, [.. isCleared.Select(on => on ? Rational.From(clearance) : default)]).Solve(
                    problem.Budget,
                    WorkBudget.PerFraction
                );
    }

    /// <summary>
    /// A tie survives only at a point made of doubles. The vertex may not be one, but a point on an edge beside it may.
    /// </summary>
    private IEnumerable<ConflictProposal> Optima(LinearSystem system, DualSimplex<Rational> solved) =>
        (solved.Objective.Sign == 0 ? solved.NearbyOptima(problem.Budget, WorkBudget.PerFraction) : [])
            .Where(point => point.All(x => x.IsDouble))
            .Prepend([.. solved.Point])
            .Select(point => PointOf(system, point));

    private ConflictProposal PointOf<T>(LinearSystem system, IEnumerable<T> variables)
        where T : struct, IField<T>
    {
        double[] row = new double[problem.Model.Header.ColumnCount];
        system.RowAt([.. variables.Select(value => value.ToDouble())], row);
        return new(row);
    }
}
