using System.IO.Compression;

namespace SaverGen.Models;

/// <summary>The user's one file in a zip archive. Its checksum is checked here, because the framework does not do so.</summary>
internal sealed class ZipContent : ContentStream
{
    private const int FilesListed = 8;

    private readonly ZipArchiveEntry _entry;
    private uint _checksum;

    private ZipContent(ZipArchiveEntry entry, string name)
        : base(entry.Open(), name) => _entry = entry;

    /// <summary>The result closes <paramref name="seekable"/>, and so does a failure.</summary>
    public static ZipContent Open(Stream seekable, string name)
    {
        ZipContent? content = null;
        try
        {
            return content = new ZipContent(OnlyFile(new ZipArchive(seekable, ZipArchiveMode.Read), name), name);
        }
        catch (Exception exception)
            when (exception is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Archives.Damaged(name);
        }
        finally
        {
            if (content is null)
            {
                seekable.Dispose();
            }
        }
    }

    protected override int ReadInner(Span<byte> buffer)
    {
        int count = base.ReadInner(buffer);
        _checksum = Crc32.Append(_checksum, buffer[..count]);
        return count == 0 && _checksum != _entry.Crc32 ? throw Archives.Damaged(Name) : count;
    }

    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        if (disposing)
        {
            _entry.Archive.Dispose();
        }
    }

    private static ZipArchiveEntry OnlyFile(ZipArchive archive, string name)
    {
        List<ZipArchiveEntry> files = [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !PathOf(entry).Any(IsSystems))];

        // A name with a dot in front is the user's own only when there is no other.
        List<ZipArchiveEntry> visible = files.FindAll(entry => !PathOf(entry).Any(part => part is ['.', not '.', ..]));
        files = visible.Count > 0 ? visible : files;
        string? fault = files switch
        {
            _ when files.Exists(file => file.FullName is "[Content_Types].xml" or "mimetype" or "Index/Document.iwa") =>
                "This is a spreadsheet workbook or another office document; save the sheet as CSV.",
            _ when files.Exists(file => PathOf(file) is ["TrainingInfo", "Version.txt"]) =>
                "This is a model in ML.NET's own format. Add the Microsoft.ML.OnnxConverter package, and export it with "
                    + "'using var file = File.Create(\"model.onnx\"); mlContext.Model.ConvertToOnnx(model, trainingData, file);'.",
            [] => "The zip archive holds no file.",
            _ when files.TrueForAll(file => file.Name.EndsWith(".npy", StringComparison.Ordinal)) =>
                "This is a NumPy .npz archive; save data with numpy.savetxt.",
            [{ IsEncrypted: true }] => "The zip archive is encrypted. Unpack it first.",
            [_] => null,
            _ => FormattableString.Invariant($"The zip archive holds {files.Count} files ({List(files)}). Unpack the one to read."),
        };
        return fault is null ? files[0] : throw Archives.Refuse(name, fault);
    }

    private static string[] PathOf(ZipArchiveEntry entry) => entry.FullName.Split('/', '\\');

    // What macOS, Windows and Office leave in a folder, or add to an archive.
    private static bool IsSystems(string name) =>
        name.ToUpperInvariant()
            is "__MACOSX" or ".DS_STORE" or "ICON\r" or "THUMBS.DB" or "EHTHUMBS.DB" or "DESKTOP.INI" or "$RECYCLE.BIN"
                or ['.', '_', ..] or ['~', '$', ..]
        || name.EndsWith("Zone.Identifier", StringComparison.Ordinal);

    private static string List(List<ZipArchiveEntry> files) =>
        string.Join(", ", files.Take(FilesListed).Select(file => Quoting.Excerpt(file.FullName)))
        + (files.Count > FilesListed ? ", ..." : "");
}
