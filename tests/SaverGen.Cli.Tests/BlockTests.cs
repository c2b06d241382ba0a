using System.Globalization;

namespace SaverGen.Cli.Tests;

/// <summary>The commands on a model that is large enough for blocks.</summary>
public sealed class BlockTests : CommandTest
{
    private const int Features = 140,
        VectorsPerLabel = 500,
        Rows = 150;

    private readonly Random _random = new(0);
    private readonly string _model;
    private readonly string[] _rows;

    public BlockTests()
    {
        IEnumerable<string> vectors = Enumerable
            .Range(0, 2 * VectorsPerLabel)
            .Select(row => row < VectorsPerLabel ? 1 : -1)
            .Select(side => (side > 0 ? "0.01 " : "-0.01 ") + string.Join(' ', Near(side).Select((value, j) => $"{j + 1}:{value}")));
        _model = Files.Write(
            "large.model",
            $"svm_type c_svc\nkernel_type rbf\ngamma 0.01\nnr_class 2\ntotal_sv {2 * VectorsPerLabel}\nrho 0\nlabel 1 2\n"
                + $"nr_sv {VectorsPerLabel} {VectorsPerLabel}\nSV\n{string.Join('\n', vectors)}\n"
        );
        _rows = [.. Enumerable.Range(0, Rows).Select(_ => "1," + string.Join(',', Near(_random.NextDouble() - 0.5)))];
    }

    [Theory]
    [InlineData("predict")]
    [InlineData("verify --linf 0.01,0.04 --method hybrid")]
    [InlineData("verify --linf 0.02 --method refined --budget 10")]
    public void Rows_are_as_they_are_without_blocks(string command)
    {
        string[] words = command.Split(' '),
            args = [words[0], Data(string.Join('\n', _rows)), .. words[1..], "--format", "csv", "--threads"];

        // Too few rows for each of this many threads to fill a block.
        string[] alone = RunInBlocks([.. args, "64"]).Succeeded().Lines;
        Assert.True(alone.Length > Rows);
        Assert.Equal(alone, RunInBlocks([.. args, "1"]).Succeeded().Lines);
        Assert.Equal(alone, RunInBlocks([.. args, "3"]).Succeeded().Lines);
    }

    [Fact]
    public void A_faulty_box_in_a_block_names_its_line()
    {
        string Box(int low) => string.Join(',', Enumerable.Repeat($"{low},{low + 1}", Features));
        string boxes = Files.Write("boxes.txt", string.Join('\n', _rows.Select((_, row) => Box(row == 40 ? 20 : 0))));
        RunInBlocks(
                "verify",
                Data(string.Join('\n', _rows)),
                "--regions",
                boxes,
                "--clip",
                "-9:9",
                "--method",
                "hybrid",
                "--threads",
                "1"
            )
            .Refused("41", "clip range");
    }

    [Fact]
    public void Bench_times_blocks() =>
        Assert.Contains(
            "The engines give the same label for 150 of 150 samples, and the same verdict for 150.",
            RunInBlocks("bench", _model, Data(string.Join('\n', _rows)), "--linf", "0.01", "--method", "hybrid", "--rounds", "1")
                .Succeeded()
                .Lines
        );

    private ProcessResult RunInBlocks(params string[] args)
    {
        SvmVerifier verifier = SvmVerifier.Load(_model);
        verifier.BlockPlan!.IsWorthStarting(int.MaxValue, verifies: true);
        return Capture(terminal => VerifierCommands.Run(new(verifier), "verifier", args, terminal));
    }

    private IEnumerable<string> Near(double side) =>
        Enumerable.Range(0, Features).Select(_ =>
            ((side / 5) + _random.NextDouble() - 0.5).ToString("0.000", CultureInfo.InvariantCulture));
}
