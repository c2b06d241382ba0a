using SaverGen.Engines.Tables;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>Carries one margin's proposals from the searches to the proof that checks them, until a bound is positive.</summary>
internal sealed class MarginStages(DuelProof duel, RowPass pass, WorkBudget budget)
{
    // Tries at the multipliers for one set of parabolas. Each is a Cholesky factorisation.
    private const int MostFactorisations = 5;

    /// <summary>Bounds that cannot beat this are not pursued. It is zero, except to measure how good the bounds can get.</summary>
    public double Threshold { get; init; }

    public MarginSearch Search => field ??= new MarginSearch(duel.Sum, pass, budget, Threshold);

    /// <summary>Call it each time that the proof takes a new margin.</summary>
    public void ChoosePivot()
    {
        if (duel.Sum.IsRadial)
        {
            duel.SetPivot(Search.Pivot());
        }
    }

    /// <summary>The best proven lower bound on the margin from lines.</summary>
    public double FirstOrder()
    {
        double best = double.NegativeInfinity;
        duel.SetBiasTerm(asRidge: false);
        foreach (double[] slopes in Search.Lines())
        {
            if ((best = Math.Max(best, duel.TryLines(slopes))) > 0)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The best proven lower bound on the margin from parabolas.</summary>
    public double SecondOrder()
    {
        // As a ridge, a negative bias is charged for a zonotope's largest square, which is far from tight. A line is not.
        double best = SecondOrder(biasAsRidge: true);
        return best <= 0 && duel.Sum is { BiasIsRidge: true, Box.Zonotope: not null }
            ? Math.Max(best, SecondOrder(biasAsRidge: false))
            : best;
    }

    private double SecondOrder(bool biasAsRidge)
    {
        double best = double.NegativeInfinity;
        duel.SetBiasTerm(biasAsRidge);
        foreach ((double[] slopes, double[] bends, MultiplierSearch multipliers) in Search.Parabolas())
        {
            duel.SetParabolas(slopes, bends);
            for (int attempt = 0; attempt < MostFactorisations && best <= 0 && !budget.IsSpent; attempt++)
            {
                double? bound = duel.TryMultipliers(multipliers.Propose());
                multipliers.Learn(wasConvex: bound is not null);
                best = Math.Max(best, bound ?? best);
            }

            if (best > 0)
            {
                break;
            }
        }

        return best;
    }

    /// <inheritdoc cref="MarginSearch.Minimise"/>
    public double Minimise(ReadOnlySpan<double> start)
    {
        duel.SetBiasTerm(asRidge: false);
        return Search.Minimise(start);
    }
}
