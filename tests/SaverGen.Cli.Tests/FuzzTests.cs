using System.Text;

namespace SaverGen.Cli.Tests;

/// <summary>Every mutated file either loads or gets our own error. Any other exception escapes, and fails the test.</summary>
public sealed class FuzzTests : DataTest
{
    private const int Mutations = 400;

    private static readonly string[] Splices =
    [
        "\"",
        "\"\"",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        "#",
        ":",
        "-",
        ".",
        "e",
        "0",
        "1e308",
        "NaN",
        "2147483648",
        "\0",
        "\uFEFF",
        "é",
        "sep=;\n",
        "# 1 1\n",
        "label",
        "qid:",
    ];

    [Theory]
    [InlineData("table")]
    [InlineData("named")]
    [InlineData("semicolons")]
    [InlineData("saver")]
    [InlineData("sparse")]
    [InlineData("arff")]
    [InlineData("numpy")]
    [InlineData("ids")]
    [InlineData("utf16")]
    [InlineData("idx")]
    [InlineData("gzip")]
    [InlineData("zip")]
    public void Data_files(string kind)
    {
        byte[] rows = Encoding.UTF8.GetBytes(FourRows);
        string model =
            kind == "sparse" ? Files.Write("rbf.model", TinyRbf) : Line(names: kind is "named" or "numpy" ? ["a", "b", "c"] : null);
        byte[] seed = kind switch
        {
            "named" => [.. "Title\nkind,c,\"b\",a\n"u8, .. rows],
            "semicolons" => Encoding.UTF8.GetBytes(FourRows.Replace(',', ';').Replace('.', ',')),
            "saver" => [.. "# 4 3\n"u8, .. rows],
            "sparse" => [.. "1 1:0.5 2:1\n-1 qid:1 2:0.25 # note\n+1 1:1\n"u8],
            "arff" => Encoding.UTF8.GetBytes(OtherFormatTests.Arff + "0,2,7,'up'\n{1 2, 3 up}, {2}\n"),
            "numpy" => [.. "# c b a\n1 2 3\n4 5 6\n"u8],
            "ids" => [.. "id,a,b,c,y\n1,0,2,1,up\n2,1,2,true,down\n3,1,4,0,up\n"u8],
            "utf16" => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(FourRows)],
            "idx" => BinaryDataTests.Images,
            "gzip" => Gzip(rows),
            "zip" => Zip(rows, "data.csv"),
            _ => rows,
        };
        Fuzz(seed, path =>
            kind == "sparse"
                ? RunFixed(model, "predict", path)
                : Run("verify", model, path, "--linf", "0.01", "--method", "hybrid", "--threads", "1")
        );
    }

    [Theory]
    [InlineData("--regions", "0 1 0 1 0.5 0.5\n0.1,0.2,0.7,0.9,0,1\n")]
    [InlineData("--feature-radii", "0.1\n0.2 0.3 # cm\n")]
    public void Region_files(string flag, string seed)
    {
        string model = Line(),
            data = Files.Write("two.csv", "up,0.9,0.1,0.5\ndown,0.2,0.8,0.5\n");
        Fuzz(Encoding.UTF8.GetBytes(seed), path => Run("verify", model, data, flag, path, "--method", "hybrid", "--threads", "1"));
    }

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length + 1),
            end = Math.Min(bytes.Length, at + random.Next(1, 8));
        return random.Next(8) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[end..]],
            2 => [.. bytes[..end], .. bytes[at..]],
            3 or 4 => [.. bytes[..at], (byte)random.Next(256), .. bytes.Skip(at + 1)],
            _ => [.. bytes[..at], .. Encoding.UTF8.GetBytes(Splices[random.Next(Splices.Length)]), .. bytes[at..]],
        };
    }

    private void Fuzz(byte[] seed, Func<string, ProcessResult> run)
    {
        run(Files.Write("mutant", seed)).Succeeded();
        var random = new Random(seed.Length);
        int refused = 0;
        for (int i = 0; i < Mutations; i++)
        {
            byte[] mutant = Enumerable.Range(0, random.Next(1, 4)).Aggregate(seed, (bytes, _) => Mutate(bytes, random));
            ProcessResult result = run(Files.Write("mutant", mutant));
            if (result.ExitCode != 0)
            {
                result.Refused("mutant");
                refused++;
            }
        }

        Assert.NotEqual(0, refused);
    }
}
