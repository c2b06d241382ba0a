using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>One sample of a block, and what <see cref="BlockProof"/> has found out about it.</summary>
internal sealed class BlockSample(ModelHeader header)
{
    public double[] Values { get; private set; } = [];

    public Perturbation Perturbation { get; private set; }

    public Vote Vote { get; set; }

    /// <summary>The region's features. A sample that is only classified never takes this memory.</summary>
    public MutableBox Box => field ??= new MutableBox(header.FeatureCount);

    public MutableTally Tally { get; } = new(header);

    /// <summary>For each pair, whether the block has bounded it over the box.</summary>
    public bool[] IsAsked { get; } = new bool[new Pairing(header).PairCount];

    /// <summary>The duels whose bounds came too close to zero for the block to decide.</summary>
    public List<(int First, int Second)> CloseDuels { get; } = [];

    /// <summary>Whether the tally leaves the label as the only winner.</summary>
    public bool IsProved => Tally.IsSoleWinner(Vote.Label);

    public void Set(double[] values, in Perturbation? perturbation)
    {
        (Values, Perturbation) = (values, perturbation.GetValueOrDefault());
        if (perturbation is { } region)
        {
            Box.Enclose(values, region, header.Map);
        }
    }

    /// <summary>Hands the duels over to a proof's tally, and returns <see cref="IsProved"/>.</summary>
    public bool Proves(MutableTally tally)
    {
        tally.CopyFrom(Tally);
        return IsProved;
    }

    public void ForgetDuels()
    {
        Tally.Clear();
        IsAsked.AsSpan().Clear();
        CloseDuels.Clear();
    }
}
