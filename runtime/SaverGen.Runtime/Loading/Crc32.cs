namespace SaverGen.Models;

/// <summary>The checksum of a zip entry. .NET has it only in a package, and the runtime depends on none.</summary>
internal static class Crc32
{
    private const uint ReversedPolynomial = 0xEDB88320;

    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(value => Remainder((uint)value))];

    /// <summary>Extends the checksum of some bytes, which is 0 for none, to the bytes that follow them.</summary>
    public static uint Append(uint checksum, ReadOnlySpan<byte> bytes)
    {
        uint rest = ~checksum;
        foreach (byte next in bytes)
        {
            rest = Remainders[(byte)(rest ^ next)] ^ (rest >> 8);
        }

        return ~rest;
    }

    private static uint Remainder(uint rest)
    {
        for (int bit = 0; bit < 8; bit++)
        {
            rest = (rest >> 1) ^ ((rest & 1) * ReversedPolynomial);
        }

        return rest;
    }
}
