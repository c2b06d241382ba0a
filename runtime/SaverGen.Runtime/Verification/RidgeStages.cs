using SaverGen.Engines.Wide;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>Carries one goal's proposals from the searches to the proof that checks them, until a bound is positive.</summary>
internal sealed class RidgeStages(RidgeProof ridges, RowPass pass, WorkBudget budget)
{
    // Tries at the multipliers for one set of parabolas. Each is a Cholesky factorisation.
    private const int MostFactorisations = 5;

    public RidgeSearch Search => field ??= new RidgeSearch(ridges.Sum, pass, budget);

    /// <summary>Call it each time that the proof takes a new goal.</summary>
    public void ChoosePivot()
    {
        if (ridges.Sum.IsRadial)
        {
            ridges.SetPivot(Search.Pivot());
        }
    }

    /// <summary>The best proven lower bound on the goal from lines.</summary>
    public double FirstOrder()
    {
        double best = double.NegativeInfinity;
        ridges.SetBiasTerm(asRidge: false);
        foreach (double[] slopes in Search.Lines())
        {
            if ((best = Math.Max(best, ridges.TryLines(slopes))) > 0)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The best proven lower bound on the goal from parabolas.</summary>
    public double SecondOrder()
    {
        // As a ridge, a negative bias is charged for the largest square, which is far from tight unless the region is aligned.
        // A line is not.
        double best = SecondOrder(biasAsRidge: true);
        return best <= 0 && ridges.Sum is { BiasIsRidge: true, Region.IsAligned: false }
            ? Math.Max(best, SecondOrder(biasAsRidge: false))
            : best;
    }

    private double SecondOrder(bool biasAsRidge)
    {
        double best = double.NegativeInfinity;
        ridges.SetBiasTerm(biasAsRidge);
        foreach ((double[] slopes, double[] bends, MultiplierSearch multipliers) in Search.Parabolas())
        {
            ridges.SetParabolas(slopes, bends);
            for (int attempt = 0; attempt < MostFactorisations && best <= 0 && !budget.IsSpent; attempt++)
            {
                double? bound = ridges.TryMultipliers(multipliers.Propose());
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

    /// <inheritdoc cref="RidgeSearch.Minimise"/>
    public double Minimise(ReadOnlySpan<double> start)
    {
        ridges.SetBiasTerm(asRidge: false);
        return Search.Minimise(start);
    }
}
