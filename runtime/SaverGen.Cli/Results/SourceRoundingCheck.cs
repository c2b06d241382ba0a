using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Results;

/// <summary>Warns when a proof may mislead: the library that made the model could give a robust sample another label.</summary>
internal sealed class SourceRoundingCheck(SvmVerifier verifier)
{
    private readonly string? _library = verifier.Description.SourceLibrary;
    private long _robust;
    private long _inDoubt;
    private long _firstInDoubt;

    public void AddRobust(Sample sample, int label)
    {
        _robust++;
        if (_library is not null && verifier.SourceMayDisagree(sample.Values, label) && _inDoubt++ == 0)
        {
            _firstInDoubt = sample.Index;
        }
    }

    public void Report(Terminal terminal)
    {
        if (_inDoubt > 0)
        {
            bool isSingle = verifier.Description.SourceIsSinglePrecision;

            // A scaler inside the model comes too late for a large number with small differences.
            string cure = isSingle && verifier.Description.Preprocesses
                ? "Bring columns of large numbers, such as dates, near 0 before the model's own steps"
                : "Scale the features";
            terminal.Warn(
                $"{_library} computes this model in {(isSingle ? "single" : "double")} precision, "
                    + "and its rounding could change the label "
                    + $"of {_inDoubt} of {Show.Count(_robust, "robust sample")} (the first is sample {_firstInDoubt}). "
                    + $"The proofs are about the exact model, not about {_library}'s arithmetic. "
                    + $"{cure} and train again, or predict with the class that SaverGen compiles"
            );
        }
    }
}
