using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>What a pass sums over one support vector's entries, with a sample in each lane.</summary>
internal interface IEntrySums<TSelf, TLanes>
    where TSelf : struct, IEntrySums<TSelf, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    /// <summary>How many sums there are: the first of the dot product, the reach and the nearest distance, in that order.</summary>
    static abstract int Count { get; }

    /// <summary>
    /// Adds an entry. Each feature has a vector of points in <paramref name="samples"/>, or one of centres and one of radii.
    /// </summary>
    void Add(in Entry entry, ref float samples);

    /// <summary>Adds another part of the same row.</summary>
    void Add(in TSelf other);

    void Store(ref float sums);
}

/// <summary><c>s.x</c></summary>
internal struct PointSums<TLanes> : IEntrySums<PointSums<TLanes>, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    private TLanes _dot;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Entry entry, ref float samples) =>
        InPlace.AddProduct(ref _dot, TLanes.Load(ref samples, (nint)entry.Offset), in entry.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in PointSums<TLanes> other) => _dot += other._dot;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(ref float sums) => TLanes.Store(_dot, ref sums, 0);
}

/// <summary><c>s.c</c> and <c>sum_j |s_j| r_j</c></summary>
internal struct SpanSums<TLanes> : IEntrySums<SpanSums<TLanes>, TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    private TLanes _dot,
        _reach;

    public static int Count => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Entry entry, ref float samples)
    {
        ref float box = ref Unsafe.Add(ref samples, 2 * (nint)entry.Offset);
        TLanes s = TLanes.Broadcast(entry.Value);
        InPlace.AddProduct(ref _dot, s, TLanes.Load(ref box, 0));
        InPlace.AddProduct(ref _reach, TLanes.Abs(s), TLanes.Load(ref box, TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in SpanSums<TLanes> other) => (_dot, _reach) = (_dot + other._dot, _reach + other._reach);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(ref float sums)
    {
        TLanes.Store(_dot, ref sums, 0);
        TLanes.Store(_reach, ref sums, TLanes.Count);
    }
}

/// <summary>
/// <c>s.c</c>, and by how much <c>sum_j |s_j - c_j| r_j</c> and the least squared distance to the box exceed their values
/// for an all-zero support vector.
/// </summary>
internal struct OffsetSums<TLanes> : IEntrySums<OffsetSums<TLanes>, TLanes>
    where TLanes : struct, IKernelLanes<TLanes, float>
{
    private TLanes _dot,
        _reach,
        _nearest;

    public static int Count => 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Entry entry, ref float samples)
    {
        ref float box = ref Unsafe.Add(ref samples, 2 * (nint)entry.Offset);
        TLanes s = TLanes.Broadcast(entry.Value),
            centre = TLanes.Load(ref box, 0),
            radius = TLanes.Load(ref box, TLanes.Count);
        TLanes offset = TLanes.Abs(s - centre),
            offsetOfZero = TLanes.Abs(centre);

        // A gap is one of these less the radius, and the difference of two squares is their difference times their sum.
        TLanes beyond = TLanes.Max(offset, radius),
            beyondOfZero = TLanes.Max(offsetOfZero, radius);
        InPlace.AddProduct(ref _dot, s, centre);
        InPlace.AddProduct(ref _reach, offset - offsetOfZero, radius);
        InPlace.AddProduct(
            ref _nearest,
            beyond - beyondOfZero,
            TLanes.MultiplyAdd(radius, TLanes.Broadcast(-2), beyond + beyondOfZero)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in OffsetSums<TLanes> other) =>
        (_dot, _reach, _nearest) = (_dot + other._dot, _reach + other._reach, _nearest + other._nearest);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(ref float sums)
    {
        TLanes.Store(_dot, ref sums, 0);
        TLanes.Store(_reach, ref sums, TLanes.Count);
        TLanes.Store(_nearest, ref sums, 2 * TLanes.Count);
    }
}

/// <summary>
/// The loops over an <see cref="EntryTable"/>, with a sample in each lane. No operation crosses lanes, which is why a
/// sample's sums do not depend on its neighbours. Their rounding is derived in docs/derivations.md, "Blocks of samples".
/// </summary>
internal static class SampleLoops<TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    /// <summary>Writes a vector for each sum of each row from <paramref name="first"/>.</summary>
    [MethodImpl(Jit.OwnMethod)]
    public static void Sum<TSums>(EntryTable table, int first, int count, ref float samples, ref float sums)
        where TSums : struct, IEntrySums<TSums, TLanes>
    {
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<Entry> entries = table[first + row];
            ref Entry entry = ref MemoryMarshal.GetReference(entries),
                end = ref Unsafe.Add(ref entry, entries.Length);
            TSums a = default,
                b = default,
                c = default,
                d = default;
            for (; Unsafe.IsAddressLessThan(ref entry, ref end); entry = ref Unsafe.Add(ref entry, EntryTable.Parts))
            {
                a.Add(entry, ref samples);
                b.Add(Unsafe.Add(ref entry, 1), ref samples);
                c.Add(Unsafe.Add(ref entry, 2), ref samples);
                d.Add(Unsafe.Add(ref entry, 3), ref samples);
            }

            a.Add(b);
            c.Add(d);
            a.Add(c);
            a.Store(ref Unsafe.Add(ref sums, row * TSums.Count * TLanes.Count));
        }
    }
}
