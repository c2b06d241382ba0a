using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>
/// A point or a box as a <see cref="LinearScreen"/> reads it: the centre and radius that most features share, which is the
/// background, and a list of the other features with their steps from it, in single precision.
/// </summary>
internal sealed class LinearSteps(int features)
{
    // The loops take this many features at a time, and may write a whole vector past the end of the list.
    private const int Lanes = 16;

    private readonly int[] _listed = new int[features + Lanes];
    private readonly float[] _centreSteps = new float[features + Lanes];
    private readonly float[] _radiusSteps = new float[features + Lanes];

    public (double Centre, double Radius) Background { get; private set; }

    public int Count { get; private set; }

    /// <summary>The sum of the steps' magnitudes. It is not finite if a value was not.</summary>
    public double Total { get; private set; }

    public ReadOnlySpan<int> Features => _listed;

    public ReadOnlySpan<float> CentreSteps => _centreSteps;

    public ReadOnlySpan<float> RadiusSteps => _radiusSteps;

    // For a ball: the listed features' values, centres and radii, one array after the other.
    private double[] Room => field ??= new double[3 * (features + Lanes)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(ReadOnlySpan<double> point) => List(point, point, isBox: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(FeatureRegion box) => List(box.Centre, box.Radius, isBox: true);

    /// <summary>
    /// Takes the box of a plain ball without forming it: features with one value get one range, so only the others are enclosed.
    /// False if there are more of those than <paramref name="mostListed"/>, or the sample is not within the clip range.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(ReadOnlySpan<double> sample, in Perturbation ball, int mostListed)
    {
        Prefetch(sample);
        double usual = sample[Typical(sample)];
        int count = Count = ListUnequal(sample[..features], usual),
            padded = (count + Lanes) & -Lanes;
        if (count > mostListed)
        {
            return false;
        }

        Span<double> values = Room.AsSpan(0, padded),
            centre = Room.AsSpan(padded, padded),
            radius = Room.AsSpan(2 * padded, padded);
        Vector512.Create(usual).CopyTo(values[^Lanes..]);
        Vector512.Create(usual).CopyTo(values[^(Lanes / 2)..]);
        ReadOnlySpan<int> listed = _listed.AsSpan(0, count);
        for (int k = 0; k < listed.Length; k++)
        {
            values[k] = sample[listed[k]];
        }

        Box.Enclose(values, ball, FeatureMap.Identity, centre, radius);
        Background = (centre[^1], radius[^1]);
        Vector512<double> usualCentre = Vector512.Create(centre[^1]),
            usualRadius = Vector512.Create(radius[^1]);
        Vector512<float> sizes = default;
        for (int k = 0; k < padded; k += Lanes)
        {
            Vector512<float> c = Steps(centre, k, usualCentre),
                r = Steps(radius, k, usualRadius);
            c.CopyTo(_centreSteps, k);
            r.CopyTo(_radiusSteps, k);
            sizes += Vector512.Abs(c) + Vector512.Abs(r);
        }

        Total = Vector512.Sum(sizes);
        return Samples.IsWithin(values, ball);
    }

    /// <summary>A sample usually comes from main memory. Asking for all of it at once lets the waits overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(ReadOnlySpan<double> sample)
    {
        fixed (double* start = sample)
        {
            for (int j = 0; Sse.IsSupported && j < sample.Length; j += Vector512<double>.Count)
            {
                Sse.Prefetch0(start + j);
            }
        }
    }

    /// <summary>Of the first, the middle and the last feature, one that another agrees with. Any choice is sound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Typical(ReadOnlySpan<double> values) => values[0] == values[^1] ? 0 : values.Length / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Load(ReadOnlySpan<double> values, nint j) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Steps(ReadOnlySpan<double> values, nint j, Vector512<double> usual) =>
        Vector512.Narrow(Load(values, j) - usual, Load(values, j + (Lanes / 2)) - usual);

    /// <summary>How many features the vector loops take. They need the instruction that packs chosen lanes together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int InVectors(int features) => Avx512F.IsSupported ? features & -Lanes : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ListUnequal(ReadOnlySpan<double> values, double usual)
    {
        ref int listed = ref MemoryMarshal.GetArrayDataReference(_listed);
        Vector512<double> usuals = Vector512.Create(usual);
        Vector512<int> feature = Vector512<int>.Indices;
        nuint count = 0;
        nint j = 0;
        for (nint end = InVectors(values.Length); j < end; j += Lanes)
        {
            Vector512<int> differs = ~Vector512.Narrow(
                Vector512.Equals(Load(values, j), usuals).AsInt64(),
                Vector512.Equals(Load(values, j + (Lanes / 2)), usuals).AsInt64()
            );
            Avx512F.Compress(Vector512<int>.Zero, differs, feature).StoreUnsafe(ref listed, count);
            count += (nuint)BitOperations.PopCount(differs.ExtractMostSignificantBits());
            feature += Vector512.Create(Lanes);
        }

        for (; j < values.Length; j++)
        {
            Unsafe.Add(ref listed, count) = (int)j;
            count += values[(int)j] != usual ? 1u : 0;
        }

        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void List(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, bool isBox)
    {
        centre = centre[..features];
        radius = radius[..features];
        (double usualCentre, double usualRadius) = Background = (centre[Typical(centre)], isBox ? radius[Typical(centre)] : 0);
        ref int listed = ref MemoryMarshal.GetArrayDataReference(_listed);
        ref float centreSteps = ref MemoryMarshal.GetArrayDataReference(_centreSteps),
            radiusSteps = ref MemoryMarshal.GetArrayDataReference(_radiusSteps);
        Vector512<double> usualCentres = Vector512.Create(usualCentre),
            usualRadii = Vector512.Create(usualRadius);
        Vector512<float> sizes = default;
        Vector512<int> feature = Vector512<int>.Indices;
        nuint count = 0;
        nint j = 0;
        for (nint end = InVectors(centre.Length); j < end; j += Lanes)
        {
            Vector512<float> c = Steps(centre, j, usualCentres),
                r = isBox ? Steps(radius, j, usualRadii) : default,
                size = isBox ? Vector512.Abs(c) + Vector512.Abs(r) : Vector512.Abs(c),
                differs = ~Vector512.Equals(size, Vector512<float>.Zero);
            Avx512F.Compress(Vector512<int>.Zero, differs.AsInt32(), feature).StoreUnsafe(ref listed, count);
            Avx512F.Compress(Vector512<float>.Zero, differs, c).StoreUnsafe(ref centreSteps, count);
            if (isBox)
            {
                Avx512F.Compress(Vector512<float>.Zero, differs, r).StoreUnsafe(ref radiusSteps, count);
            }

            count += (nuint)BitOperations.PopCount(differs.ExtractMostSignificantBits());
            sizes += size;
            feature += Vector512.Create(Lanes);
        }

        double total = Vector512.Sum(sizes);
        for (; j < centre.Length; j++)
        {
            float c = (float)(centre[(int)j] - usualCentre),
                r = isBox ? (float)(radius[(int)j] - usualRadius) : 0,
                size = Math.Abs(c) + Math.Abs(r);
            Unsafe.Add(ref listed, count) = (int)j;
            (Unsafe.Add(ref centreSteps, count), Unsafe.Add(ref radiusSteps, count)) = (c, r);
            count += size != 0 ? 1u : 0;
            total += size;
        }

        (Count, Total) = ((int)count, total);
    }
}
