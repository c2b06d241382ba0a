using System.Diagnostics;
using System.Runtime.CompilerServices;
using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;
using SaverGen.Engines.Blocks;
using SaverGen.Verification;

namespace SaverGen.Cli.Results;

/// <summary>A verdict and, in a sweep, how long it took, by which the run's time is shared among the radii.</summary>
internal readonly record struct TimedVerdict(Verdict Verdict, long Ticks);

/// <summary>Verifies each sample in each region, and writes and counts the verdicts.</summary>
internal sealed class VerifyJob : IRowJob<TimedVerdict>
{
    private readonly SvmVerifier _verifier;
    private readonly Region[] _regions;
    private readonly VerifyOptions _options;
    private readonly RowWriter? _rows;
    private readonly bool _counterexamples;
    private readonly Findings? _findings;

    public VerifyJob(
        SvmVerifier verifier,
        Region[] regions,
        VerifyOptions options,
        ResultOutput output,
        bool counterexamples,
        Findings? findings
    )
    {
        (_verifier, _regions, _counterexamples, _findings) = (verifier, regions, counterexamples, findings);
        _options = options with { CountsOnly = !counterexamples && findings is null };
        Tallies = Array.ConvertAll(regions, region => new VerdictTally(region));
        string[] labels = verifier.Model.Header.Labels;
        List<Field> fields = [Field.Index];
        if (IsSweep)
        {
            fields.Add(new("radius", 6));
        }

        fields.AddRange([
            Field.OfLabels("label", labels),
            Field.OfLabels("predicted", labels),
            new("verdict", 7),
            new("stage", 12),
            new("possible", 0),
            Field.Draw,
        ]);
        if (counterexamples)
        {
            fields.Add(Field.Counterexample(verifier.Model.Header));
        }

        _rows = output.Start([.. fields]);
    }

    /// <summary>One for each region.</summary>
    public VerdictTally[] Tallies { get; }

    public SourceRoundingCheck SourceRounding => field ??= new(_verifier);

    public int Steps => _regions.Length;

    public bool AllowsGaps => true;

    public int LargestBlock => Plan?.MostSamples ?? 1;

    private BlockPlan? Plan => _verifier.BlockPlanFor(_regions[0].Perturbation.GetValueOrDefault());

    private bool IsSweep => _regions.Length > 1;

    public Schedule ScheduleFor(int samples, int threads) => Schedule.Of(Plan, _options.Method, samples, Steps, threads);

    /// <summary>Refining, or going through free columns, can take seconds, which is too long to do twice.</summary>
    public static VerifyOptions ForWarmingUp(VerifyOptions options) => options with { Budget = 0 };

    public void WarmUp(Sample sample, CancellationToken cancellation) =>
        _verifier.Verify(sample.Values, _regions[^1].Around(sample), ForWarmingUp(_options), cancellation);

    public TimedVerdict Compute(Sample sample, int step, CancellationToken cancellation)
    {
        long start = IsSweep ? Stopwatch.GetTimestamp() : 0;
        Verdict verdict = _verifier.Verify(sample.Values, _regions[step].Around(sample), _options, cancellation);
        return new(verdict, IsSweep ? Stopwatch.GetTimestamp() - start : 1);
    }

    public void TryTogether(Func<int, Sample> samples, int step, Span<TimedVerdict?> results, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        Verdict?[] verdicts = new Verdict?[results.Length];
        _verifier.Blocks.Verify(
            place => samples(place).Values,
            place => _regions[step].Around(samples(place)),
            _options,
            verdicts,
            cancellation
        );

        // The verdicts that the block gave share its time.
        long ticks = IsSweep ? (Stopwatch.GetTimestamp() - start) / Math.Max(verdicts.Count(verdict => verdict.HasValue), 1) : 1;
        for (int place = 0; place < verdicts.Length; place++)
        {
            results[place] = verdicts[place] is { } verdict ? new TimedVerdict(verdict, ticks) : null;
        }
    }

    public void Emit(Sample sample, ReadOnlySpan<TimedVerdict> results)
    {
        for (int step = 0; step < results.Length; step++)
        {
            Verdict verdict = results[step].Verdict;
            Tallies[step].Add(sample, verdict, results[step].Ticks);
            _findings?.Add(sample, step, verdict);
            if (_rows is not null)
            {
                Write(_rows, sample, _regions[step], verdict);
            }
        }

        // The regions are in rising order, so a sample that is robust in any is so in the first.
        if (results[0].Verdict is { Outcome: Outcome.Robust, LabelIndex: int label })
        {
            SourceRounding.AddRobust(sample, label);
        }
    }

    public void Flush() => _rows?.Flush();

    private void Write(RowWriter rows, Sample sample, Region region, in Verdict verdict)
    {
        rows.Number(sample.Index);
        if (IsSweep)
        {
            rows.Number(region.Radius);
        }

        rows.Text(sample.Label);
        rows.Text(verdict.Label);
        rows.Text(Names.Of(verdict.Outcome));
        rows.Text(Names.Of(verdict.Stage));
        rows.List(verdict.Possible);
        rows.Flag(verdict.IsDraw);
        if (_counterexamples)
        {
            rows.Cells(Cell.Of(verdict.Counterexample, sample, _verifier.Model.Header.Map));
        }

        rows.EndRow();
    }
}
