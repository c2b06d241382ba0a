using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>
/// Bounds goals over many combinations for less than a proof of each would cost. It starts from the region of the first combination,
/// in which every option is 0. Its bounds hold wherever the first <see cref="Depth"/> choices are as chosen and the rest are anything.
/// </summary>
internal abstract class CombinationBounder(Combinations combinations) : GoalBounds
{
    private readonly int[] _chosen = new int[combinations.Choices];

    /// <summary>How many choices are fixed.</summary>
    public int Depth { get; private set; }

    /// <summary>The multiply-adds that one bound takes.</summary>
    public abstract double WorkPerBound { get; }

    /// <summary>Whether its bounds are the true ranges, but for rounding, however many choices are free.</summary>
    public abstract bool IsTight { get; }

    protected Combinations Combinations => combinations;

    protected ReadOnlySpan<int> Chosen => _chosen.AsSpan(0, Depth);

    public void SetBase(FeatureRegion first)
    {
        Depth = 0;
        Start(first);
    }

    /// <summary>Fixes the first few choices, and frees the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Choose(ReadOnlySpan<int> options)
    {
        int same = 0;
        while (same < Depth && same < options.Length && _chosen[same] == options[same])
        {
            same++;
        }

        for (Depth = same; Depth < options.Length; Depth++)
        {
            Fix(Depth, _chosen[Depth] = options[Depth]);
        }
    }

    protected abstract void Start(FeatureRegion first);

    protected virtual void Fix(int choice, int option) { }
}
