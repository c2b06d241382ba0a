using System.Text;

namespace SaverGen.Formats.Tests;

public class StreamTests
{
    private static readonly byte[] Native = Encoding.UTF8.GetBytes(Examples.Native);

    [Theory]
    [InlineData("plain")]
    [InlineData("gzip")]
    [InlineData("zip")]
    public void A_stream_is_read_from_its_position_and_stays_open(string packing)
    {
        byte[] bytes = packing switch
        {
            "gzip" => ModelFileTests.Gzip(Native),
            "zip" => ModelFileTests.Zip("a"),
            _ => Native,
        };
        string hash = SvmVerifier.From(Texts.Read(Examples.Native)).Model.Hash;
        foreach (
            Func<Stream, SvmVerifier> load in new Func<Stream, SvmVerifier>[] { s => SvmVerifier.Load(s), s => SvmLoader.Load(s) }
        )
        {
            using MemoryStream seekable = new([1, 2, 3, .. bytes]) { Position = 3 };
            using Trickle trickle = new(bytes);
            Assert.Equal((hash, hash), (load(seekable).Model.Hash, load(trickle).Model.Hash));
            Assert.True(seekable.CanRead && trickle.CanRead);
        }
    }

    [Fact]
    public void ONNX_and_OpenCV_need_the_package_which_the_runtime_names()
    {
        byte[][] files = [Graphs.Svm("RBF", 3).Build(), .. new[] { OpenCvTests.Xml, OpenCvTests.Yaml }.Select(Encoding.UTF8.GetBytes)];
        Assert.Equal(["7", "8", "-1"], files.Select(bytes => SvmLoader.Load(new Trickle(bytes)).Labels[0]));
        foreach (byte[] bytes in files.Concat(files.Select(file => ModelFileTests.Gzip(file))))
        {
            using Trickle stream = new(bytes);
            string cause = Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(stream)).Cause;
            Assert.Contains("package SaverGen.Formats", cause, StringComparison.Ordinal);
            Assert.True(stream.CanRead);
        }
    }

    [Fact]
    public void Options_apply_and_errors_name_the_stream()
    {
        using Scratch scratch = new();
        using FileStream good = File.OpenRead(scratch.Write("good", Examples.LibSvm)),
            bad = File.OpenRead(scratch.Write("bad", "ovo x"));
        Assert.Equal(20, SvmVerifier.Load(good, new() { FeatureCount = 20 }).FeatureCount);
        Assert.Equal(bad.Name, Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(bad)).FileName);
        Assert.Equal("stream", Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(Stream.Null)).FileName);
        Assert.Equal("mine", Assert.Throws<SvmFormatException>(() => SvmLoader.Load(Stream.Null, name: "mine")).FileName);
        good.Dispose();
        Assert.Throws<ArgumentException>("stream", () => SvmVerifier.Load(good));
        Assert.Throws<ArgumentNullException>("stream", () => SvmVerifier.Load((Stream)null!));
    }

    [Fact]
    public void A_bare_null_still_means_a_path()
    {
        Assert.Throws<ArgumentNullException>("path", () => SvmVerifier.Load(null!));
        Assert.Throws<ArgumentNullException>("path", () => SvmVerifier.Load(null!, null));
        Assert.Throws<ArgumentNullException>("path", () => SvmVerifier.Load(default!, new()));
    }

    /// <summary>Cannot seek, and gives a few bytes at a time, as a network does.</summary>
    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 3));
    }
}
