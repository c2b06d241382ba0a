using System.Runtime.CompilerServices;
using SaverGen.Engines.Blocks;
using SaverGen.Models;
using SaverGen.Verification;

namespace SaverGen;

/// <summary>The work of <see cref="SvmVerifier.PredictAll"/>.</summary>
internal sealed class PredictionList : SampleWork<Vote>
{
    private readonly SvmVerifier _verifier;
    private readonly IReadOnlyList<double[]> _samples;
    private readonly string[] _names;

    public PredictionList(SvmVerifier verifier, IReadOnlyList<double[]> samples, int threads)
        : base(steps: 1)
    {
        (_verifier, _samples, _names, Labels) = (verifier, samples, verifier.Model.Header.Labels, new string[samples.Count]);
        Begin(Labels.Length, Schedule.Of(verifier.BlockPlan, method: null, Labels.Length, steps: 1, threads));
    }

    public string[] Labels { get; }

    protected override void TryTogether(int first, int step, Span<Vote?> results, CancellationToken cancellation) =>
        _verifier.Blocks.Classify(place => _samples[first + place], results, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Vote Compute(int row, int step, CancellationToken cancellation)
    {
        try
        {
            return new Vote(_verifier.PredictIndex(_samples[row]));
        }
        catch (ArgumentException fault)
        {
            throw VerdictList.InRow(row, fault);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Finish(int row, int step, Vote result) => Labels[row] = _names[result.Label];
}

/// <summary>The work of <see cref="SvmVerifier.VerifyAll"/>.</summary>
internal sealed class VerdictList : SampleWork<Verdict>
{
    private readonly SvmVerifier _verifier;
    private readonly IReadOnlyList<double[]> _samples;
    private readonly Func<int, Perturbation> _regions;
    private readonly VerifyOptions _options;
    private readonly IProgress<int>? _progress;
    private readonly Lock _reporting = new();
    private int _finished;

    public VerdictList(
        SvmVerifier verifier,
        IReadOnlyList<double[]> samples,
        Func<int, Perturbation> regions,
        VerifyOptions options,
        IProgress<int>? progress
    )
        : base(steps: 1)
    {
        (_verifier, _samples, _regions, _options, _progress) = (verifier, samples, regions, options, progress);
        Verdicts = new Verdict[samples.Count];
        BlockPlan? plan = Verdicts.Length == 0 ? null : verifier.BlockPlanFor(regions(0));
        Begin(Verdicts.Length, Schedule.Of(plan, options.Method, Verdicts.Length, steps: 1, options.Threads));
    }

    public Verdict[] Verdicts { get; }

    public static ArgumentException InRow(int row, ArgumentException fault) => new($"Sample {row}: {fault.Message}", fault);

    protected override void TryTogether(int first, int step, Span<Verdict?> results, CancellationToken cancellation) =>
        _verifier.Blocks.Verify(
            place => _samples[first + place],
            place => _regions(first + place),
            _options,
            results,
            cancellation
        );

    protected override Verdict Compute(int row, int step, CancellationToken cancellation)
    {
        try
        {
            return _verifier.Verify(_samples[row], _regions(row), _options, cancellation);
        }
        catch (ArgumentException fault)
        {
            throw InRow(row, fault);
        }
    }

    protected override void Finish(int row, int step, Verdict result)
    {
        Verdicts[row] = result;
        if (_progress is not null)
        {
            lock (_reporting)
            {
                _progress.Report(++_finished);
            }
        }
    }
}
