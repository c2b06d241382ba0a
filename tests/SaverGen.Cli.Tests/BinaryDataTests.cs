using System.Text;
using SaverGen.Cli.Data;

namespace SaverGen.Cli.Tests;

public sealed class BinaryDataTests : DataTest
{
    internal static readonly byte[] Images = [0, 0, 8, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 3, 255, 0, 51, 0, 102, 255];

    private static readonly byte[] Labels = [0, 0, 8, 1, 0, 0, 0, 2, 7, 3];
    private static readonly byte[] Rows = Encoding.UTF8.GetBytes(FourRows);

    [Fact]
    public void Compressed_data_reads_from_a_file_and_from_a_pipe()
    {
        string[] expected = Read(Line(), FourRows).Lines;
        Assert.Equal(4, expected.Length);
        foreach (
            byte[] packed in new[]
            {
                Rows,
                Gzip(Rows),
                [.. Gzip(Rows[..20]), .. Gzip(Rows[20..])],
                Zip(Rows, "a/data.csv", "__MACOSX/a/._data.csv"),
            }
        )
        {
            Input = packed;
            Assert.Equal(expected, Read(Line(), new DataSettings(Files.Write("any", packed))).Lines);
            Assert.Equal(expected, Read(Line(), new DataSettings("-")).Lines);
        }
    }

    [Fact]
    public void A_damaged_archive_is_refused()
    {
        byte[] zip = Zip(Rows, "data.csv");
        Run("predict", Line(), Files.Write("cut.zip", zip[..^30])).Refused("cut.zip", "damaged");
        zip[zip.AsSpan().IndexOf("0.75"u8) + 2] = (byte)'1';
        Run("predict", Line(), Files.Write("changed.zip", zip)).Refused("changed.zip", "damaged");
        Run("predict", Line(), Files.Write("two.zip", Zip(Rows, "a.csv", "b.csv"))).Refused("'a.csv', 'b.csv'");
        Run("predict", Line(), Files.Write("book.xlsx", Zip(Rows, "[Content_Types].xml", "xl/workbook.xml")))
            .Refused("save the sheet as CSV");
    }

    // In a process of its own, because this one is configured to notice truncation whatever the reader does.
    [Fact]
    public void A_truncated_gzip_is_refused_even_after_a_whole_row()
    {
        string model = Files.Write("model.gz", Gzip(File.ReadAllBytes(Line())));
        ProcessResult.Run(ToolProcess("predict", model, Files.Write("cut.gz", Gzip(Rows)[..^8]))).Refused("cut.gz", "cut short");
    }

    [Fact]
    public void Idx_images_find_their_labels()
    {
        string model = Line(["7", "3"]),
            images = Files.Write("t-images-idx3-ubyte.gz", Gzip(Images));
        Assert.Equal([": 255 0 51", ": 0 102 255"], Read(model, new DataSettings(images)).Lines);
        Assert.Equal(["7", "3"], Json("predict", model, images, "--label-file", Files.Write("other", Labels)).Each("label"));
        Files.Write("t-labels-idx1-ubyte.gz", Gzip(Labels));
        Assert.Equal(["7: 1 0 0.2", "3: 0 0.4 1"], Read(model, new DataSettings(images) { Divisor = 255 }).Lines);
    }

    [Theory]
    [InlineData(9, "FF017F", "-1 1 127")]
    [InlineData(11, "FFFE01000003", "-2 256 3")]
    [InlineData(12, "FFFFFFFD0001000000000000", "-3 65536 0")]
    [InlineData(13, "3FC00000C000000000000000", "1.5 -2 0")]
    [InlineData(14, "3FF8000000000000C0000000000000003FB999999999999A", "1.5 -2 0.1")]
    public void Every_idx_type_is_read(byte type, string hex, string values)
    {
        string path = Files.Write("idx", [0, 0, type, 2, 0, 0, 0, 1, 0, 0, 0, 3, .. Convert.FromHexString(hex)]);
        Assert.Equal([": " + values], Read(Line(), new DataSettings(path)).Lines);
    }

    [Fact]
    public void Bad_idx_files_are_refused()
    {
        Run("predict", Line(), Files.Write("a", Images[..^1])).Refused("states 2 items, but the file ends after 1");
        Run("predict", Line(), Files.Write("a", [.. Images, 0])).Refused("more data follows");
        Run("predict", Line(), Files.Write("a", Images[..9])).Refused("inside its header");
        Run("predict", Line(), Files.Write("a", [.. Images[..8], 127, 255, 255, 255, 127, 255, 255, 255])).Refused("size");
        Run("predict", Line(), Files.Write("a", Labels)).Refused("--label-file");
        Run("predict", Line(), Files.Write("a", Images), "--label-file", Files.Write("b", [0, 0, 8, 1, 0, 0, 0, 1, 7]))
            .Refused("expected 2 labels");
        Run("verify", Line(), Files.Write("a", Images), "--linf", "0.1", "--clip", "0:1").Refused("sample 0", "--divide-by 255");
    }
}
