using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Bench;

/// <summary>
/// Compares the engines' answers. They round differently, so at the edge of a proof one may decide what the other
/// leaves unknown. Different labels, or a proof against a counterexample, are a conflict.
/// </summary>
internal sealed class Agreement
{
    public int SameLabels { get; private set; }

    public int SameVerdicts { get; private set; }

    public string? FirstConflict { get; private set; }

    /// <summary>Returns the compiled engine's verdict.</summary>
    public Verdict Compare(Sample sample, SvmVerifier compiled, SvmVerifier generic, StatedRegion region, VerifyOptions options)
    {
        Verdict ours = compiled.Verify(sample.Values, region.Around(sample), options),
            theirs = generic.Verify(sample.Values, region.Around(sample), options);
        Add(sample.Index, ours, theirs, compiled.PredictIndex(sample.Values) == generic.PredictIndex(sample.Values));
        return ours;
    }

    public void Add(long index, in Verdict compiled, in Verdict generic, bool predictAlike)
    {
        bool sameLabel = predictAlike && compiled.LabelIndex == generic.LabelIndex,
            sameVerdict = compiled.Outcome == generic.Outcome;
        SameLabels += sameLabel ? 1 : 0;
        SameVerdicts += sameVerdict ? 1 : 0;
        if (!sameLabel || (!sameVerdict && compiled.Outcome != Outcome.Unknown && generic.Outcome != Outcome.Unknown))
        {
            FirstConflict ??= $"sample {index} is {Describe(compiled)} when compiled, and {Describe(generic)} in the generic engine";
        }
    }

    /// <summary>Only labels are compared, because SAVer's proofs ignore rounding.</summary>
    public void CompareWithSaver(Sample[] samples, Verdict[] verdicts, string[] labels)
    {
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] != verdicts[i].Label && !labels[i].Split(',').Contains(verdicts[i].Label))
            {
                FirstConflict ??=
                    $"sample {samples[i].Index} is {Show.Quoted(verdicts[i].Label)} when compiled, "
                        + $"and {Show.Quoted(labels[i])} in SAVer";
            }
        }
    }

    private static string Describe(in Verdict verdict) => $"{Show.Quoted(verdict.Label)} and {Names.Of(verdict.Outcome)}";
}
