using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>
/// The box around a region's features, rounded outward. Only its owner sets it; all else sees a <see cref="FeatureRegion"/>.
/// </summary>
internal class Box : FeatureRegion
{
    /// <summary>A box alone, which is enough for a point, and for a map that takes each column to one feature.</summary>
    public Box(int features)
        : base(features) => FillsBox = true;

    /// <summary>The tightest enclosure that suits the model's map.</summary>
    public static Box For(ModelHeader header) => Zonotope.Suits(header) ? new Zonotope(header) : new Box(header.FeatureCount);

    /// <summary>Encloses the region around a sample in memory of the caller's. The map must be columnwise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Enclose(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        FeatureMap map,
        Span<double> centre,
        Span<double> radius
    )
    {
        if (perturbation.Shape is null)
        {
            EncloseBall(sample, perturbation, centre, radius);
        }
        else
        {
            EncloseCells(sample, perturbation, map, centre, radius);
        }

        if (!map.IsIdentity)
        {
            map.Enclose(centre, radius);
        }
    }

    /// <summary>Encloses the region around a sample, and returns its features: this, or a tighter shape inside it.</summary>
    [MethodImpl(Jit.OwnMethod)]
    public FeatureRegion Enclose(ReadOnlySpan<double> sample, in Perturbation perturbation, FeatureMap map)
    {
        if (map.IsColumnwise)
        {
            Enclose(sample, perturbation, map, WritableCentre, WritableRadius);
        }
        else
        {
            double[] room = ArrayPool<double>.Shared.Rent(2 * sample.Length);
            EncloseCells(sample, perturbation, map, room, room.AsSpan(sample.Length));
            Set(room.AsSpan(0, sample.Length), room.AsSpan(sample.Length, sample.Length), map);
            ArrayPool<double>.Shared.Return(room);
        }

        return perturbation.Shape?.OutlineAround(sample, perturbation, map)?.Within(this) ?? this;
    }

    public void Enclose(RawBounds ends, FeatureMap map)
    {
        int columns = ends.Low.Length;
        double[] room = ArrayPool<double>.Shared.Rent(2 * columns);
        for (int j = 0; j < columns; j++)
        {
            (room[j], room[columns + j]) = Between(ends.Low[j], ends.High[j]);
        }

        Set(room.AsSpan(0, columns), room.AsSpan(columns, columns), map);
        ArrayPool<double>.Shared.Return(room);
    }

    /// <summary>Takes the rows within <paramref name="reaches"/> of <paramref name="cells"/>.</summary>
    protected virtual void Set(ReadOnlySpan<double> cells, ReadOnlySpan<double> reaches, FeatureMap map) =>
        map.Enclose(cells, reaches, WritableCentre, WritableRadius);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EncloseBall(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Span<double> centre,
        Span<double> radius
    )
    {
        double step = perturbation.Radius,
            clipLow = perturbation.ClipLow,
            clipHigh = perturbation.ClipHigh;
        Vector<double> moves = Vector.AsVectorDouble(Vector.GreaterThan(new Vector<double>(step), Vector<double>.Zero));
        ref double centres = ref centre[..sample.Length][0],
            radii = ref radius[..sample.Length][0];
        int j = 0;
        for (; j <= sample.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = Vector.LoadUnsafe(in sample[0], (nuint)j);
            Vector<double> low = Vector.MaxNative(x - new Vector<double>(step), new Vector<double>(clipLow));
            Vector<double> high = Vector.MinNative(x + new Vector<double>(step), new Vector<double>(clipHigh));
            Vector<double> half = (high - low) * 0.5;
            (low + half).StoreUnsafe(ref centres, (nuint)j);
            Vector<double> rounding =
                ((Vector.Abs(low) + Vector.Abs(high)) * /* term: ball-ends */ (8 * Rounding.Unit)) + new Vector<double>(Rounding.Tiny);
            (half + (rounding & moves)).StoreUnsafe(ref radii, (nuint)j);
        }

        for (; j < sample.Length; j++)
        {
            (centre[j], radius[j]) = Between(
                double.MaxNative(sample[j] - step, clipLow),
                double.MinNative(sample[j] + step, clipHigh),
                step > 0
            );
        }
    }

    private static void EncloseCells(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        FeatureMap map,
        Span<double> cells,
        Span<double> reaches
    )
    {
        for (int j = 0; j < sample.Length; j++)
        {
            (double low, double high) = MutableRawBounds.Outer(j, sample[j], perturbation, map);
            (cells[j], reaches[j]) = Between(low, high);
        }
    }

    private static (double Centre, double Radius) Between(double low, double high) =>
        low < high ? Between(low, high, moves: true) : (low, 0);

    // The extra radius covers one rounding in each end, and those of the centre and the radius.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Centre, double Radius) Between(double low, double high, bool moves)
    {
        double half = (high - low) * 0.5;
        return (
            low + half,
            moves ? half + (((Math.Abs(low) + Math.Abs(high)) * /* term: box-ends */ (8 * Rounding.Unit)) + Rounding.Tiny) : 0
        );
    }
}
