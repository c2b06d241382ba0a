using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Verification;

/// <summary>
/// Looks for a counterexample in the core of a region that is far larger than the model's data. Nearly all of such a region is
/// flat, or overflows, so a search of the whole would miss the boundaries that lie close to the sample.
/// </summary>
internal sealed class ShrunkRegionAttack(Engine engine, Verdicts verdicts) : IRegionAttack
{
    // The sizes of core that are tried. Together they get one budget.
    private const int Sizes = 4;
    private const double ShrinkPerSize = 4;

    // A region has a core if some feature may move this many times as far as the data extends.
    private const double Oversize = 2;

    // A linear model is never flat. Features up to this size leave room for its weights and its rounding terms.
    private const double LinearExtent = 1e100;

    private readonly PreparedModel _model = engine.Model;

    private LabelProof Apart => field ??= new(engine, verdicts);

    private RegionStages Stages => field ??= new(engine, Apart.Proof, Apart.Claim);

    /// <summary>How far the data extends in each feature.</summary>
    private double[] FeatureExtents => field ??= MeasureFeatures();

    /// <summary>The same in each column's own units.</summary>
    private double[] ColumnExtents => field ??= [.. Enumerable.Range(0, _model.Header.ColumnCount).Select(MeasureColumn)];

    /// <summary>Verifies each core apart from the proof, and proposes to it any counterexample that turns up.</summary>
    public bool Refutes(Proof proof, ReadOnlySpan<double> sample, Method method, long budget)
    {
        if (!IsOversize(proof.Region.Features.Radius))
        {
            return false;
        }

        RawBounds region = proof.Region.Inner;
        double[] row = new double[sample.Length];
        region.Clamp(sample, row);
        long share = (budget / Sizes) + Math.Sign(budget % Sizes);
        foreach (Perturbation core in CoresAround(row, region))
        {
            Apart.Proof.Budget.Begin(share, proof.Budget.Cancellation);
            Verdict verdict = Apart.Start(row, core, method) ?? Apart.Conclude(Stages.Run(row, method, share));
            if (verdict.Outcome == Outcome.Robust || (verdict.Counterexample is { } found && proof.TryNearest(found)))
            {
                break;
            }
        }

        return proof.IsRefuted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsOversize(ReadOnlySpan<double> radius)
    {
        double[] extents = FeatureExtents;
        int j = 0;
        while (j < radius.Length && radius[j] <= Oversize * extents[j])
        {
            j++;
        }

        return j < radius.Length;
    }

    /// <summary>The perturbations of a row of the region to try, largest first. The first reaches every support vector.</summary>
    private Perturbation[] CoresAround(ReadOnlySpan<double> row, RawBounds region)
    {
        ReadOnlySpan<double> features = _model.Header.Map.Apply(row, new double[FeatureExtents.Length]);
        if (!Samples.IsWithin(features, default))
        {
            return [];
        }

        double outside = 0;
        for (int j = 0; j < _model.FeatureLows.Length; j++)
        {
            double distance = Math.Max(_model.FeatureLows[j] - features[j], features[j] - _model.FeatureHighs[j]);
            outside = Math.Max(outside, distance / FeatureExtents[j]);
        }

        Perturbation[] cores = new Perturbation[Sizes];
        double[] radii = new double[row.Length];
        for (int size = 0; size < Sizes; size++)
        {
            for (int column = 0; column < row.Length; column++)
            {
                // A cell that cannot move has no reach, and one that is missing has NaN.
                double reach = Math.Max(region.High[column] - row[column], row[column] - region.Low[column]),
                    extent = (1 + outside) * ColumnExtents[column] / Math.Pow(ShrinkPerSize, size);
                radii[column] = Math.Min(reach, extent) is > 0 and double radius ? Math.Min(radius, double.MaxValue) : 0;
            }

            cores[size] = Perturbation.LInf(radii);
        }

        return cores;
    }

    private double[] MeasureFeatures()
    {
        double[] extents = new double[_model.Header.FeatureCount];
        if (_model.Linear is not null)
        {
            Array.Fill(extents, LinearExtent);
            return extents;
        }

        // A feature that hardly varies among the support vectors takes the others' mean.
        (double total, int varying) = (0, 0);
        for (int j = 0; j < _model.FeatureLows.Length; j++)
        {
            extents[j] = _model.FeatureHighs[j] - _model.FeatureLows[j];
            (total, varying) = (total + extents[j], varying + (extents[j] > 0 ? 1 : 0));
        }

        for (int j = 0; j < extents.Length; j++)
        {
            extents[j] = Math.Max(extents[j], varying == 0 ? 1 : total / varying);
        }

        return extents;
    }

    /// <summary>How far the column must move to take one of its features across the data. Infinite if it moves none.</summary>
    private double MeasureColumn(int column)
    {
        (int[] features, double[] slopes, _) = _model.Header.Map.SlopesOf(column);
        return features.Select((j, k) => FeatureExtents[j] / Math.Abs(slopes[k])).DefaultIfEmpty(double.PositiveInfinity).Min();
    }
}
