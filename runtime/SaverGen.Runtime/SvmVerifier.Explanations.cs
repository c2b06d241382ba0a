using SaverGen.Explanation;
using SaverGen.Verification;

namespace SaverGen;

// What helps a person to understand a label or a verdict. No proof rests on any of it.
public partial class SvmVerifier
{
    private ThreadLocal<Importance> Importances => field ??= new(() => new Importance(_engine));

    private ThreadLocal<SourceRounding?> SourceRoundings => field ??= new(() => SourceRounding.For(Model, row => Scores(row)));

    /// <summary>The label that takes over at a verdict's counterexample, or that ties there with the verdict's own.</summary>
    /// <returns>Null if the verdict has no counterexample.</returns>
    /// <exception cref="ArgumentException">The verdict is another model's.</exception>
    public string? CounterexampleLabel(Verdict verdict) =>
        verdict.Counterexample is not { Length: > 0 } point ? null
        : RivalAt(point, verdict.LabelIndex) is >= 0 and int rival ? _labels[rival]
        : throw new ArgumentException("The label holds at the counterexample, so the verdict is another model's.", nameof(verdict));

    /// <summary>
    /// Searches for a counterexample in the same region that changes few columns, by short decimals, and says what each change does.
    /// It takes at most about a thousand predictions. At worst the counterexample is returned as it is.
    /// </summary>
    /// <param name="sample">The sample.</param>
    /// <param name="perturbation">The region in which it was refuted.</param>
    /// <param name="counterexample">The point that refuted it.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">A row does not suit the model, or the label holds at the counterexample.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public SimplifiedCounterexample Simplify(
        ReadOnlySpan<double> sample,
        Perturbation perturbation,
        ReadOnlySpan<double> counterexample,
        CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        int label = PredictIndex(sample);
        if (RivalAt(counterexample, label) < 0)
        {
            throw new ArgumentException("The sample's label wins there, so it is no counterexample.", nameof(counterexample));
        }

        SimpleCounterexample found =
            FewestChanges.Find(_engine, sample.ToArray(), perturbation, counterexample.ToArray(), cancellationToken);
        return new(found, _labels[RivalAt(found.Row, label)], _labels[found.Rival]);
    }

    /// <summary>
    /// For each column, roughly how far it alone can move the margin of the sample's label over its closest rival, either way,
    /// within the region. A column that the region fixes has NaN, and one whose effect overflows has infinity. A group's importance
    /// stands at its first column, and its other columns have NaN.
    /// </summary>
    /// <inheritdoc cref="Verify(ReadOnlySpan{double}, in Perturbation, VerifyOptions, CancellationToken)" path="/exception"/>
    public double[] ImportanceOf(ReadOnlySpan<double> sample, Perturbation perturbation, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        return Importances.Value!.Of(sample.ToArray(), perturbation, cancellationToken);
    }

    /// <summary>
    /// Estimates whether <see cref="ModelDescription.SourceLibrary"/> could deny a sample its label, through its own rounding.
    /// Proofs are about the exact model, so they say nothing of that. False if the library is unknown.
    /// </summary>
    /// <param name="sample">The sample.</param>
    /// <param name="labelIndex">The position of its label, as a verdict or <see cref="PredictIndex"/> gave it.</param>
    /// <exception cref="ArgumentException">The sample has the wrong length, or there is no such label.</exception>
    public bool SourceMayDisagree(ReadOnlySpan<double> sample, int labelIndex)
    {
        Description.RequireRow(sample);
        ArgumentOutOfRangeException.ThrowIfNegative(labelIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(labelIndex, _labels.Length);
        return SourceRoundings.Value?.CouldChange(sample, labelIndex) ?? false;
    }

    /// <summary>The first winner at a point other than this label, or -1.</summary>
    private int RivalAt(ReadOnlySpan<double> point, int label) => Winners(point).FirstOrDefault(winner => winner != label, -1);
}
