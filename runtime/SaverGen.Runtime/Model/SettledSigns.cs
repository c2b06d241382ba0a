using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// The margins whose sign is known, at a point or throughout a region, with a bit for each. A model with more than
/// <see cref="MostMargins"/> lists none.
/// </summary>
internal readonly record struct SettledSigns(ulong Positive, ulong Negative)
{
    public const int MostMargins = 64;

    public bool IsEmpty => (Positive | Negative) == 0;

    /// <summary>1, -1, or 0 if it is not known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SignOf(int margin) => (int)((Positive >> margin) & 1) - (int)((Negative >> margin) & 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns With(int margin, bool isPositive, bool isNegative) =>
        new(Positive | ((isPositive ? 1UL : 0) << margin), Negative | ((isNegative ? 1UL : 0) << margin));
}
