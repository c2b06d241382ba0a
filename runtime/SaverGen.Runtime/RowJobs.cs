using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Verification;

namespace SaverGen;

/// <summary>Finds each row's label.</summary>
internal sealed class PredictionJob<TRow>(SvmVerifier verifier, Func<TRow, double[]> sampleOf) : RowJob<TRow, PredictedLabel>
{
    /// <summary>Saves time, since the fast path gives a label without saying whether it was drawn.</summary>
    public bool IgnoresDraws { get; init; }

    public override int LargestBlock => verifier.BlockSize;

    public override Schedule ScheduleFor(TRow first, int rows, int threads) =>
        Schedule.Of(verifier.BlockPlan, method: null, rows, threads);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override PredictedLabel Compute(TRow row, CancellationToken cancellation) =>
        IgnoresDraws ? verifier.Named(new(verifier.PredictIndex(sampleOf(row)))) : verifier.PredictLabel(sampleOf(row));

    public override List<(int Place, PredictedLabel Result)> ComputeBlock(
        Func<int, TRow> rowAt,
        int count,
        CancellationToken cancellation
    )
    {
        Vote?[] votes = new Vote?[count];
        verifier.Blocks.Classify(place => sampleOf(rowAt(place)), votes, cancellation);
        List<(int, PredictedLabel)> settled = new(count);
        for (int place = 0; place < count; place++)
        {
            if (votes[place] is { } vote)
            {
                settled.Add((place, verifier.Named(vote)));
            }
        }

        return settled;
    }
}

/// <summary>Verifies each row in its own region.</summary>
internal sealed class VerdictJob<TRow>(
    SvmVerifier verifier,
    Func<TRow, double[]> sampleOf,
    Func<TRow, Perturbation> regionOf,
    VerifyOptions options
) : RowJob<TRow, Verdict>
{
    public override int LargestBlock => verifier.BlockSize;

    public override Schedule ScheduleFor(TRow first, int rows, int threads) =>
        Schedule.Of(verifier.BlockPlanFor(regionOf(first)), options.Method, rows, threads);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Verdict Compute(TRow row, CancellationToken cancellation) =>
        verifier.Verify(sampleOf(row), regionOf(row), options, cancellation);

    public override List<(int Place, Verdict Result)> ComputeBlock(Func<int, TRow> rowAt, int count, CancellationToken cancellation)
    {
        Verdict?[] verdicts = new Verdict?[count];
        verifier.Blocks.Verify(place => sampleOf(rowAt(place)), place => regionOf(rowAt(place)), options, verdicts, cancellation);
        List<(int, Verdict)> settled = new(count);
        for (int place = 0; place < count; place++)
        {
            if (verdicts[place] is { } verdict)
            {
                settled.Add((place, verdict));
            }
        }

        return settled;
    }
}

/// <summary>Runs the caller's function on each row.</summary>
internal sealed class FunctionJob<TRow, TResult>(Func<TRow, CancellationToken, TResult> compute) : RowJob<TRow, TResult>
{
    public override TResult Compute(TRow row, CancellationToken cancellation) => compute(row, cancellation);
}
