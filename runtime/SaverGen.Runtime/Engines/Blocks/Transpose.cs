using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>Transposes small matrices whose rows follow one another in memory. Both sides must be multiples of four.</summary>
internal static class Transpose
{
    private const int Tile = 4;

    /// <summary>Writes the transpose of a matrix of floats or doubles, as doubles.</summary>
    [MethodImpl(Jit.OwnMethod)]
    public static void Copy<T>(ref T source, nint rows, nint columns, ref double target)
        where T : unmanaged, INumberBase<T>
    {
        if (!Avx.IsSupported)
        {
            for (nint row = 0; row < rows; row++)
            {
                for (nint column = 0; column < columns; column++)
                {
                    Unsafe.Add(ref target, (column * rows) + row) =
                        double.CreateTruncating(Unsafe.Add(ref source, (row * columns) + column));
                }
            }

            return;
        }

        for (nint row = 0; row < rows; row += Tile)
        {
            for (nint column = 0; column < columns; column += Tile)
            {
                ref T from = ref Unsafe.Add(ref source, (row * columns) + column);
                ref double to = ref Unsafe.Add(ref target, (column * rows) + row);
                Vector256<double> a = Load(ref from, 0),
                    b = Load(ref from, columns),
                    c = Load(ref from, 2 * columns),
                    d = Load(ref from, 3 * columns);
                Vector256<double> evenOfAB = Avx.UnpackLow(a, b),
                    oddOfAB = Avx.UnpackHigh(a, b),
                    evenOfCD = Avx.UnpackLow(c, d),
                    oddOfCD = Avx.UnpackHigh(c, d);
                const byte LowerHalves = 0x20,
                    UpperHalves = 0x31;
                Avx.Permute2x128(evenOfAB, evenOfCD, LowerHalves).StoreUnsafe(ref to);
                Avx.Permute2x128(oddOfAB, oddOfCD, LowerHalves).StoreUnsafe(ref to, (nuint)rows);
                Avx.Permute2x128(evenOfAB, evenOfCD, UpperHalves).StoreUnsafe(ref to, (nuint)(2 * rows));
                Avx.Permute2x128(oddOfAB, oddOfCD, UpperHalves).StoreUnsafe(ref to, (nuint)(3 * rows));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load<T>(ref T source, nint offset) =>
        typeof(T) == typeof(float)
            ? Avx.ConvertToVector256Double(Vector128.LoadUnsafe(ref Unsafe.As<T, float>(ref source), (nuint)offset))
            : Vector256.LoadUnsafe(ref Unsafe.As<T, double>(ref source), (nuint)offset);
}
