using System.IO.Compression;
using System.Text;

namespace SaverGen.Formats.Tests;

public sealed class ModelFileTests : IDisposable
{
    private static readonly byte[] Plain = Encoding.UTF8.GetBytes(Examples.Native);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Reads_each_Unicode_encoding(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Examples.Native)];

        Assert.Equal(Examples.Native, Read(bytes));
        Assert.Equal(Examples.Native, Read(Gzip(bytes)));
    }

    [Fact]
    public void Reads_the_only_file_of_a_zip() =>
        Assert.Equal(Examples.Native, Read(Zip("models/", "models/a.svm", "__MACOSX/models/._a.svm")));

    [Theory]
    [InlineData("a.svm", ".DS_Store", "Thumbs.db", "desktop.ini")]
    [InlineData("m/a.svm", "m/._a.svm", "m/.ipynb_checkpoints/a-checkpoint.svm", "m/~$a.svm")]
    [InlineData("./a.svm", ".git\\config")]
    [InlineData(".model", ".DS_Store")]
    public void Passes_over_hidden_files_in_a_zip(params string[] names) => Assert.Equal(Examples.Native, Read(Zip(names)));

    [Fact]
    public void Reads_gzip_of_several_members() => Assert.Equal(Examples.Native, Read([.. Gzip(Plain[..100]), .. Gzip(Plain[100..])]));

    [Fact]
    public void Reads_the_range_file_like_the_model()
    {
        SvmModel model = ModelFile.Read(
            scratch.Write("m", Examples.LibSvm),
            null,
            scratch.Write("r", Gzip(Encoding.Unicode.GetBytes(Examples.Range))),
            false
        );

        Assert.Equal(1, model.Header.Map.Scaler!.Apply(1, 4));
    }

    [Fact]
    public void Never_reads_part_of_a_cut_archive()
    {
        byte[] text = Encoding.UTF8.GetBytes(Examples.Saver.With("0.75", "0.7512345678"));
        byte[] gzip = Gzip(text, CompressionLevel.NoCompression),
            zip = Zip("a");
        int textEnd = gzip.AsSpan().IndexOf(text) + text.Length;

        Assert.All(Enumerable.Range(0, textEnd), length => Assert.Throws<SvmFormatException>(() => Read(gzip[..length])));
        Assert.All(Enumerable.Range(0, zip.Length), length => Assert.Throws<SvmFormatException>(() => Read(zip[..length])));
    }

    [Fact]
    public void A_damaged_archive_is_refused_or_gives_the_same_model()
    {
        foreach (byte[] archive in new[] { Gzip(Plain, CompressionLevel.NoCompression), Zip("a") })
        {
            for (int place = 0; place < archive.Length; place++)
            {
                foreach (byte bit in new byte[] { 1, 0x80 })
                {
                    byte[] damaged = [.. archive];
                    damaged[place] ^= bit;
                    string text = Examples.Native;

                    Assert.True(Record.Exception(() => text = Read(damaged)) is null or SvmFormatException, $"byte {place}");
                    Assert.Equal(Examples.Native, text);
                }
            }
        }
    }

    [Fact]
    public void Names_what_to_do_with_a_binary_file()
    {
        AssertBinary([0x08, 0x07, 0x12, 0x08, 0x73], "savergen convert");
        AssertBinary([0x80, 0x04, 0x95, 0x10], "savergen_export.py");
        AssertBinary(Zip("a", "b"), "holds 2 files");
        AssertBinary([.. "BZh91AY&SY"u8], "bzip2");
        AssertBinary(Gzip([.. new byte[257], .. "ustar"u8, .. new byte[250]]), "tar archive");
        AssertBinary(Gzip(Zip("a")), "inside an archive");

        void AssertBinary(byte[] bytes, string cause)
        {
            SvmFormatException error = Assert.Throws<SvmFormatException>(() => Read(bytes));
            Assert.Equal((Fault.Binary, scratch.PathOf("model")), (error.Fault, error.FileName));
            Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Does_not_guess_a_code_page() =>
        Assert.EndsWith(
            "model(4): 'caf\\ufffd' is not valid UTF-8. Save the file as UTF-8.",
            Assert.Throws<SvmFormatException>(() => Read(Encoding.Latin1.GetBytes(Examples.Saver.With("dog", "café")))).Message,
            StringComparison.Ordinal
        );

    internal static byte[] Gzip(byte[] bytes, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    internal static byte[] Zip(params string[] names)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (string name in names)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(name.EndsWith('/') ? [] : Plain);
            }
        }

        return packed.ToArray();
    }

    private string Read(byte[] bytes) => Texts.Write(ModelFile.Read(scratch.Write("model", bytes), null, null, false));
}
