namespace SaverGen.Regions;

/// <summary>Columns that hold one of a few options: a categorical column, or a group of indicators.</summary>
/// <param name="Columns">Their positions in a row. The array is never written to.</param>
/// <param name="IsGroup">Whether they are indicators, of which one is 1 and the others are 0.</param>
/// <param name="IsFree">Whether the region takes in every option, and not only the sample's.</param>
/// <param name="AllowsNone">Whether a group's indicators may all be 0, which is its last option.</param>
internal sealed record Choice(int[] Columns, bool IsGroup, bool IsFree, bool AllowsNone)
{
    /// <summary>Whether the other says the same, although it may have been made afresh.</summary>
    public bool Matches(Choice other) =>
        (IsGroup, IsFree, AllowsNone) == (other.IsGroup, other.IsFree, other.AllowsNone)
        && Columns.AsSpan().SequenceEqual(other.Columns);

    /// <summary>The place in a group of the sample's indicator that is 1, or the number of indicators if none is.</summary>
    /// <exception cref="ArgumentException">The sample's cells are not one of the group's options.</exception>
    public int MemberOf(ReadOnlySpan<double> sample)
    {
        int member = Columns.Length;
        for (int place = 0; place < Columns.Length; place++)
        {
            double cell = sample[Columns[place]];
            if (cell is not (0 or 1))
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"The indicator at index {Columns[place]} is {cell}, which is neither 0 nor 1."),
                    nameof(sample)
                );
            }

            if (cell == 1 && member < place)
            {
                throw new ArgumentException(
                    $"The indicators at indices {Columns[member]} and {Columns[place]} are in one group, but both are 1.",
                    nameof(sample)
                );
            }

            member = cell == 1 ? place : member;
        }

        return member < Columns.Length || AllowsNone
            ? member
            : throw new ArgumentException(
                $"No indicator is 1 in the group that starts at index {Columns[0]}, which is not declared to allow that.",
                nameof(sample)
            );
    }
}
