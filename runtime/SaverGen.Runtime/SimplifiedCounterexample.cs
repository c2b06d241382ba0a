using SaverGen.Explanation;

namespace SaverGen;

/// <summary>A counterexample for people to read. A margin is the lead of the sample's label over <see cref="Rival"/>.</summary>
public sealed class SimplifiedCounterexample
{
    internal SimplifiedCounterexample(SimpleCounterexample found, string label, string rival)
    {
        (Counterexample, Label, Rival, MarginBefore, MarginAfter) = (found.Row, label, rival, found.MarginBefore, found.MarginAfter);
        Changes = Array.ConvertAll(found.Changes, change => new ColumnChange([.. change.Columns], change.Effect)).AsReadOnly();
    }

    /// <summary>The point, which was checked with exactly these values.</summary>
#pragma warning disable CA1819 // The array is made for this result alone, and goes straight back into Predict.
    public double[] Counterexample { get; }
#pragma warning restore CA1819

    /// <summary>The label that takes over there, or that ties with the sample's.</summary>
    public string Label { get; }

    /// <summary>The label over which the sample's has its least margin there. In a vote, a third label may be the winner.</summary>
    public string Rival { get; }

    /// <summary>The margin at the sample.</summary>
    public double MarginBefore { get; }

    /// <summary>The margin at the counterexample.</summary>
    public double MarginAfter { get; }

    /// <summary>Every change from the sample, the one that lowers the margin most first.</summary>
    public IReadOnlyList<ColumnChange> Changes { get; }
}

/// <summary>A column, or a group of indicators, in which a counterexample differs from its sample.</summary>
public sealed class ColumnChange
{
    internal ColumnChange(IReadOnlyList<int> columns, double effect) => (Columns, Effect) = (columns, effect);

    /// <summary>The column's position, or those of the whole group.</summary>
    public IReadOnlyList<int> Columns { get; }

    /// <summary>What the change adds to the margin, given the other changes.</summary>
    public double Effect { get; }
}
