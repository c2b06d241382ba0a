using System.Buffers.Binary;
using System.IO.Compression;
using SaverGen.Cli.Data;
using SaverGen.Models;

namespace SaverGen.Cli.Report;

/// <summary>Encodes a small picture as a PNG inside a <c>data:</c> address.</summary>
internal static class Png
{
    private const byte BitsPerChannel = 8,
        TrueColour = 2,
        NoFilter = 0;

    /// <summary>Draws a pixel for each value, row by row. <paramref name="colour"/> gives its channels from 0 to 1.</summary>
    public static string Address(ImageShape shape, double[] values, Func<double, (double Red, double Green, double Blue)> colour)
    {
        using var pixels = new MemoryStream();
        using (var rows = new BufferedStream(new ZLibStream(pixels, CompressionLevel.Optimal, leaveOpen: true)))
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (i % shape.Width == 0)
                {
                    rows.WriteByte(NoFilter);
                }

                (double red, double green, double blue) = colour(values[i]);
                rows.Write([Level(red), Level(green), Level(blue)]);
            }
        }

        byte[] file =
        [
            0x89,
            .. "PNG\r\n\u001A\n"u8,
            .. Chunk([
                .. "IHDR"u8,
                .. BigEndian((uint)shape.Width),
                .. BigEndian((uint)shape.Height),
                BitsPerChannel,
                TrueColour,
                0,
                0,
                0,
            ]),
            .. Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
        return "data:image/png;base64," + Convert.ToBase64String(file);
    }

    private static byte Level(double share) => share > 0 ? (byte)Math.Round(255 * Math.Min(share, 1)) : (byte)0;

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(Crc32.Append(0, typeAndData))];

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
