using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary><see cref="Combinations"/> that their owner can start on a sample. A search is handed the combinations alone.</summary>
internal sealed class MutableCombinations(ModelHeader header, Choice[] declared) : Combinations(header, declared)
{
    /// <summary>Takes a sample that the model accepts.</summary>
    /// <exception cref="ArgumentException">Its cells are not one of the options of a group, free or not.</exception>
    public void SetSample(ReadOnlySpan<double> sample) => FindOwn(sample);
}
