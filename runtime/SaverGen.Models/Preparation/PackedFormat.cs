namespace SaverGen.Models;

/// <summary>
/// How a prepared model travels from the generator to the runtime: little-endian bytes, as base64 in string literals.
/// A library compiled by one release may run on a later runtime, so a change needs a new version, and old ones stay readable.
/// </summary>
internal static class PackedFormat
{
    public const byte Version = 1;

    /// <summary>Numbers are stored as they are, or as positions in a list of the distinct ones, commonest first.</summary>
    public const int MostDistinctValues = 1 << 16;

    /// <summary>A lower position is one byte. Any other is this byte, and then two.</summary>
    public const byte Escape = byte.MaxValue;
}
