using System.IO.Compression;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>The one file in a zip archive, checked against its checksum, which the framework does not do.</summary>
internal sealed class ZipSource : ByteSource
{
    private readonly uint _expected;
    private uint _checksum;

    private ZipSource(ZipArchiveEntry entry, string name)
        : base(entry.Open(), name) => _expected = entry.Crc32;

    public static ByteSource Open(Stream seekable, string name)
    {
        try
        {
            List<ZipArchiveEntry> files =
            [
                .. new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true).Entries.Where(IsUsersFile),
            ];
            string? fault = files switch
            {
                _ when files.Exists(file => file.FullName is "[Content_Types].xml" or "mimetype") =>
                    "this is a spreadsheet workbook; save the sheet as CSV",
                [] => "the archive holds no file",
                [{ IsEncrypted: true }] => "the archive is encrypted; unpack it first",
                [_] => null,
                _ =>
                    $"the archive holds {files.Count} files ({Show.QuotedList(files.ConvertAll(file => file.FullName))}); unpack the one to read",
            };
            return fault is null ? new ZipSource(files[0], name) : throw new SvmFormatException(name, 0, fault);
        }
        catch (Exception exception)
            when (exception is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Damaged(name);
        }
    }

    protected override int ReadInner(Span<byte> buffer)
    {
        int count = base.ReadInner(buffer);
        _checksum = Crc32.Append(_checksum, buffer[..count]);
        return count == 0 && !buffer.IsEmpty && _checksum != _expected ? throw Damaged(Name) : count;
    }

    // Finder adds hidden files of its own to every archive.
    private static bool IsUsersFile(ZipArchiveEntry entry) => entry.Name.Length > 0 && !entry.Name.StartsWith('.');
}
