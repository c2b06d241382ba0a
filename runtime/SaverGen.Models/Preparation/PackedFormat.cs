namespace SaverGen.Models;

/// <summary>
/// How a prepared model travels from the generator to the runtime: little-endian bytes, as base64 in string literals.
/// A library compiled by one release may run on a later runtime, so a change needs a new version, and old ones stay readable.
/// tests/SaverGen.Tests/Compatibility holds the runtime to that.
/// </summary>
internal static class PackedFormat
{
    public const byte Version = 1;

    /// <summary>Numbers are stored as they are, or as positions in a dictionary of at most this many, commonest first.</summary>
    public const int MostDistinctValues = 1 << 16;

    /// <summary>A position below this takes one byte. Any other is written as this byte, and then the position in two bytes.</summary>
    public const byte Escape = byte.MaxValue;
}
