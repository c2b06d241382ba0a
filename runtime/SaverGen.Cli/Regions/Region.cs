using SaverGen.Cli.Data;

namespace SaverGen.Cli.Regions;

/// <summary>One question to ask of every sample.</summary>
/// <param name="Description">What may change, for people.</param>
/// <param name="Perturbation">The region, or null when each sample brings its own box.</param>
/// <param name="Radius">The value of <c>--linf</c> that it stands for, if any.</param>
internal sealed record Region(string Description, Perturbation? Perturbation, double? Radius = null)
{
    public Perturbation Around(Sample sample) => Perturbation ?? sample.Box;
}
