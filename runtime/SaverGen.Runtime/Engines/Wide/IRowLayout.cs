using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Compiled;

namespace SaverGen.Engines.Wide;

/// <summary>Where a table keeps each row's chunks. A chunk is one vector's worth of neighbouring features.</summary>
internal interface IRowLayout
{
    /// <summary>Whether rows keep their all-zero chunks too.</summary>
    static abstract bool IsComplete { get; }

    /// <summary>The row's first chunk in the table, and how many it has.</summary>
    (nint First, nint Count) Chunks(int row, int lanes);

    /// <summary>Where the places among the features are listed, from this chunk of the table on. Complete rows need no list.</summary>
    ref int Places(nint chunk);
}

/// <summary>Every row has every chunk. With a compiled shape their number is a constant.</summary>
internal readonly struct CompleteRows<TShape>(TShape shape) : IRowLayout
    where TShape : struct, IModelShape
{
    public static bool IsComplete => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (nint First, nint Count) Chunks(int row, int lanes)
    {
        nint count = (nint)((uint)(shape.FeatureCount + lanes - 1) / (uint)lanes);
        return (row * count, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Places(nint chunk) => ref Unsafe.NullRef<int>();
}

/// <summary>Rows leave out their all-zero chunks.</summary>
internal readonly struct SparseRows(int[] starts, int[] places) : IRowLayout
{
    public static bool IsComplete => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (nint First, nint Count) Chunks(int row, int lanes) => (starts[row], starts[row + 1] - starts[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Places(nint chunk) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(places), chunk);
}
