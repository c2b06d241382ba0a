using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>
/// Bounds margins over many combinations for less than a proof of each would cost. Its box is the region of the first combination, in
/// which every option is 0. Its bounds hold wherever the first <see cref="Depth"/> choices are as chosen and the rest are anything.
/// </summary>
internal abstract class CombinationScreen(Combinations combinations) : Bounder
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

    public sealed override void SetBox(Box box, Method method, bool signsOnly)
    {
        Depth = 0;
        Start(box);
    }

    /// <summary>Fixes a choice, and frees those after it. Those before it must be fixed.</summary>
    public void Choose(int choice, int option)
    {
        FreeFrom(choice);
        (_chosen[choice], Depth) = (option, choice + 1);
        Fix(choice, option);
    }

    /// <summary>Fixes every choice.</summary>
    public void Choose(ReadOnlySpan<int> options)
    {
        for (int choice = Chosen.CommonPrefixLength(options); choice < options.Length; choice++)
        {
            Choose(choice, options[choice]);
        }
    }

    /// <summary>Frees a choice, and those after it.</summary>
    public void FreeFrom(int choice) =>
        Depth = choice <= Depth ? choice : throw new InvalidOperationException("An earlier choice is free.");

    protected abstract void Start(Box box);

    protected virtual void Fix(int choice, int option) { }
}
