using SaverGen.Models;

namespace SaverGen.Explanation;

/// <summary>
/// The least and the most that one free column's categories add to a support vector's dot product, or to its squared distance.
/// A sparse vector meets few categories, and the others add what they would to a vector of zeros, which is sorted in advance.
/// </summary>
internal sealed class CategoryRange
{
    private readonly double _perProduct;
    private readonly double[] _ofZero;
    private readonly int[] _rising;
    private readonly ILookup<int, (int Category, double Shift)> _byFeature;
    private readonly double?[] _met;
    private readonly List<int> _metCategories = [];

    /// <param name="categories">How each category shifts the features from the centre.</param>
    /// <param name="centre">The features that a radial kernel's distance is measured to, or null for a dot product.</param>
    public CategoryRange(FeatureShift[] categories, double[]? centre)
    {
        // |s - c - d|^2 - |s - c|^2 = |d|^2 + 2 c.d - 2 s.d
        _perProduct = centre is null ? 1 : -2;
        _ofZero = Array.ConvertAll(categories, shift =>
            centre is null ? 0 : FeatureSpread.SquaredLength(shift) + (2 * FeatureSpread.Dot(shift, centre))
        );
        _rising = [.. Enumerable.Range(0, categories.Length).OrderBy(category => _ofZero[category])];
        _byFeature = categories
            .SelectMany((shift, category) => shift.Features.Select((j, k) => (Feature: j, Entry: (category, shift.Values[k]))))
            .ToLookup(each => each.Feature, each => each.Entry);
        _met = new double?[categories.Length];
    }

    public (double Least, double Most) For(ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < features.Length; k++)
        {
            foreach ((int category, double shift) in _byFeature[features[k]])
            {
                if (_met[category] is null)
                {
                    _metCategories.Add(category);
                }

                _met[category] = (_met[category] ?? _ofZero[category]) + (_perProduct * values[k] * shift);
            }
        }

        (int first, int last) = (Array.FindIndex(_rising, IsUnmet), Array.FindLastIndex(_rising, IsUnmet));
        (double least, double most) =
            first < 0 ? (double.PositiveInfinity, double.NegativeInfinity) : (_ofZero[_rising[first]], _ofZero[_rising[last]]);
        foreach (int category in _metCategories)
        {
            (least, most) = (Math.Min(least, _met[category]!.Value), Math.Max(most, _met[category]!.Value));
            _met[category] = null;
        }

        _metCategories.Clear();
        return (least, most);
    }

    private bool IsUnmet(int category) => _met[category] is null;
}
