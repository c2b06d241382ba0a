using System.Buffers.Binary;
using System.IO.Compression;

namespace SaverGen.Models;

/// <summary>
/// What a gzip file holds. The framework ends quietly where such a file is cut short, unless the process asks otherwise.
/// </summary>
/// <param name="packed">The gzip file, at its start.</param>
/// <param name="name">What messages call it.</param>
/// <param name="storedLength">The unpacked length in its last bytes, or null if the framework checks the end itself.</param>
internal sealed class GzipContent(Stream packed, string name, uint? storedLength)
    : ContentStream(new GZipStream(packed, CompressionMode.Decompress), name)
{
    private const string StrictSwitch = "System.IO.Compression.UseStrictValidation";

    private long _length;
    private byte _lastByte;

    public static bool FrameworkNoticesTruncation => AppContext.TryGetSwitch(StrictSwitch, out bool isOn) && isOn;

    /// <summary>Only for a program that owns its process, and before anything is unpacked: the framework asks once.</summary>
    public static void HaveFrameworkNoticeTruncation() => AppContext.SetSwitch(StrictSwitch, true);

    public static GzipContent WithLengthCheck(Stream seekable, string name)
    {
        Span<byte> length = stackalloc byte[sizeof(uint)];
        seekable.Position = Math.Max(0, seekable.Length - length.Length);
        seekable.ReadAtLeast(length, length.Length, throwOnEndOfStream: false);
        seekable.Position = 0;
        return new(seekable, name, BinaryPrimitives.ReadUInt32LittleEndian(length));
    }

    protected override int ReadInner(Span<byte> buffer)
    {
        int count = base.ReadInner(buffer);

        // The stored length covers only the last of several members, so it is asked only when the text stops inside a line.
        // The model readers notice missing lines themselves.
        if (count == 0 && storedLength is uint stored && stored != (uint)_length && _lastByte != '\n')
        {
            throw Archives.Damaged(Name);
        }

        _length += count;
        _lastByte = count > 0 ? buffer[count - 1] : _lastByte;
        return count;
    }
}
