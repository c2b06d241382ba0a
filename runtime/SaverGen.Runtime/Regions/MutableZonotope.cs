using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>A <see cref="Zonotope"/> that its box can set.</summary>
internal sealed class MutableZonotope : Zonotope
{
    private readonly FeatureMap _map;
    private readonly double[] _slopeErrors;
    private readonly double[] _lengths;

    public MutableZonotope(ModelHeader header)
        : base(header)
    {
        (_map, _slopeErrors, _lengths) = (header.Map, new double[OwnSlopes.Length], new double[header.ColumnCount]);
        for (int column = 0; column < header.ColumnCount; column++)
        {
            (int[] features, double[] slopes, double[] errors) = _map.SlopesOf(column);
            for (int k = 0; k < features.Length; k++)
            {
                int at = (column * header.FeatureCount) + features[k];
                (OwnSlopes[at], _slopeErrors[at]) =
                    IsModerate(slopes[k]) ? (slopes[k], errors[k]) : (0, Math.Abs(slopes[k]) + errors[k]);
            }

            _lengths[column] = Math.Sqrt(Spans.Dot(SlopesOf(column), SlopesOf(column)));
        }
    }

    /// <summary>
    /// Takes the rows within <paramref name="reaches"/> of <paramref name="cells"/>, and writes the box around their features.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(ReadOnlySpan<double> cells, ReadOnlySpan<double> reaches, Span<double> centre, Span<double> radius)
    {
        _map.Linearise(cells, reaches, centre, OwnErrors);
        radius.Clear();
        for (int column = 0; column < reaches.Length; column++)
        {
            double reach = reaches[column];
            OwnReaches[column] = IsModerate(reach) ? reach : 0;
            OwnWidths[column] = OwnReaches[column] * _lengths[column];
            if (reach != 0)
            {
                ReadOnlySpan<double> slopes = SlopesOf(column);
                Span<double> moved = IsModerate(reach) ? radius : OwnErrors;
                Spans.AddMultiple(reach, _slopeErrors.AsSpan(column * slopes.Length, slopes.Length), OwnErrors);
                for (int k = 0; k < slopes.Length; k++)
                {
                    moved[k] = Box.AddReach(moved[k], slopes[k], reach);
                }
            }
        }

        (SquaredRadius, KnownLargestSquare) = (0, null);
        for (int k = 0; k < radius.Length; k++)
        {
            OwnErrors[k] = (OwnErrors[k] * (1 + OfSums)) + Rounding.Tiny;
            radius[k] = (radius[k] + OwnErrors[k]) * (1 + OfSums);
            SquaredRadius += radius[k] * radius[k];
        }
    }

    private static bool IsModerate(double value) => Math.Abs(value) is >= 1 / Largest and <= Largest;
}
