using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>A <see cref="Box"/> that its owner can set, rounding outward. Everything else is handed the box alone.</summary>
internal sealed class MutableBox : Box
{
    private readonly MutableZonotope? _zonotope;

    /// <summary>A box alone, which is enough for a point, and for a map that takes each column to one feature.</summary>
    public MutableBox(int features)
        : base(features, null) { }

    /// <summary>A box with a zonotope inside it, if the model's map calls for one.</summary>
    public MutableBox(ModelHeader header)
        : this(header.FeatureCount, Zonotope.Suits(header) ? new MutableZonotope(header) : null) { }

    private MutableBox(int features, MutableZonotope? zonotope)
        : base(features, zonotope) => _zonotope = zonotope;

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Enclose(ReadOnlySpan<double> sample, in Perturbation perturbation, FeatureMap map)
    {
        if (_zonotope is null)
        {
            Enclose(sample, perturbation, map, WritableCentre, WritableRadius);
        }
        else
        {
            EncloseMapped(sample, perturbation, map, _zonotope, WritableCentre, WritableRadius);
        }
    }

    public void Enclose(RawBounds ends, FeatureMap map)
    {
        int columns = ends.Low.Length;
        double[] room = ArrayPool<double>.Shared.Rent(2 * columns);
        Span<double> cells = room.AsSpan(0, columns),
            reaches = room.AsSpan(columns, columns);
        for (int j = 0; j < columns; j++)
        {
            (cells[j], reaches[j]) = Between(ends.Low[j], ends.High[j]);
        }

        Map(cells, reaches, map, _zonotope, WritableCentre, WritableRadius);
        ArrayPool<double>.Shared.Return(room);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Enclose(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        FeatureMap map,
        Span<double> centre,
        Span<double> radius
    )
    {
        if (!map.IsColumnwise)
        {
            EncloseMapped(sample, perturbation, map, null, centre, radius);
            return;
        }

        if (perturbation.Allowance is null)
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
            Vector<double> rounding = ((Vector.Abs(low) + Vector.Abs(high)) * (8 * Rounding.Unit)) + new Vector<double>(Rounding.Tiny);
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

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EncloseMapped(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        FeatureMap map,
        MutableZonotope? zonotope,
        Span<double> centre,
        Span<double> radius
    )
    {
        double[] room = ArrayPool<double>.Shared.Rent(2 * sample.Length);
        Span<double> cells = room.AsSpan(0, sample.Length),
            reaches = room.AsSpan(sample.Length, sample.Length);
        EncloseCells(sample, perturbation, map, cells, reaches);
        Map(cells, reaches, map, zonotope, centre, radius);
        ArrayPool<double>.Shared.Return(room);
    }

    private static void Map(
        ReadOnlySpan<double> cells,
        ReadOnlySpan<double> reaches,
        FeatureMap map,
        MutableZonotope? zonotope,
        Span<double> centre,
        Span<double> radius
    )
    {
        if (zonotope is null)
        {
            map.Enclose(cells, reaches, centre, radius);
        }
        else
        {
            zonotope.Set(cells, reaches, centre, radius);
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
        return (low + half, moves ? half + (((Math.Abs(low) + Math.Abs(high)) * (8 * Rounding.Unit)) + Rounding.Tiny) : 0);
    }
}
