using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Votes;

/// <summary>One sample of a block, and what <see cref="BlockProof"/> has found out about it.</summary>
internal sealed class BlockSample(ModelHeader header)
{
    private Vote? _vote;

    public double[] Values { get; private set; } = [];

    public Perturbation Perturbation { get; private set; }

    /// <summary>The label whose duels are bounded first. Until there is a <see cref="Vote"/> it is a guess.</summary>
    public int Label { get; private set; }

    /// <summary>Null until it is known, by classifying or because one label wins throughout a region that holds the sample.</summary>
    public Vote? Vote => _vote ?? (Perturbation.Shape is not { HoldsItsSample: false } && IsProved ? new Vote(Label) : null);

    /// <summary>The region's features. A sample that is only classified never takes this memory.</summary>
    public Box Box => field ??= new Box(header.FeatureCount);

    public MutableTally Tally { get; } = new(header);

    /// <summary>For each pair, whether the block has bounded it over the box.</summary>
    public bool[] IsAsked { get; } = new bool[new Pairing(header).PairCount];

    /// <summary>The duels whose bounds came too close to zero for the block to decide.</summary>
    public List<(int First, int Second)> CloseDuels { get; } = [];

    /// <summary>Whether the tally leaves the label as the only winner.</summary>
    public bool IsProved => Tally.IsSoleWinner(Label);

    public void Set(double[] values, in Perturbation? perturbation)
    {
        (Values, Perturbation, Label, _vote) = (values, perturbation.GetValueOrDefault(), 0, null);
        Tally.Clear();
        IsAsked.AsSpan().Clear();
        CloseDuels.Clear();
        if (perturbation is { } region)
        {
            Box.Enclose(values, region, header.Map);
        }
    }

    public void Guess(int label) => Label = label;

    public void SetVote(Vote vote) => (_vote, Label) = (vote, vote.Label);

    /// <summary>Hands the duels over to a proof's tally, and returns <see cref="IsProved"/>.</summary>
    public bool Proves(MutableTally tally)
    {
        tally.CopyFrom(Tally);
        return IsProved;
    }
}
