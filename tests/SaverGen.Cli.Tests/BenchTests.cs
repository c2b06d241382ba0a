using System.Text.Json;
using SaverGen.Cli.Bench;

namespace SaverGen.Cli.Tests;

public sealed class BenchTests : CommandTest
{
    [Fact]
    public void Both_engines_are_measured_and_compared()
    {
        string model = Line();
        string[] lines = RunFixed(model, "bench", model, Data(FourRows), "--linf", "0.2", "--rounds", "2").Succeeded().Lines;
        Assert.Matches(@"^  predict +generic +\S+ .s +\S+ .s +\S+x +\S+ to \S+$", lines[3]);
        Assert.StartsWith("  verify refined", lines[4]);
        Assert.Equal("The engines give the same label for 4 of 4 samples, and the same verdict for 4.", lines[5]);
    }

    [Fact]
    public void Verify_refuses_a_model_file_when_the_model_is_built_in() =>
        RunFixed(Line(), "verify", Line(), Data(FourRows), "--linf", "0.2").Refused("the model is built in");

    [SkippableFact]
    public void Saver_is_measured_in_the_same_run()
    {
        string model = Files.Write("m.dat", SaverCommandTests.Rbf);
        var result = JsonElement.Parse(
            RunFixed(
                    model,
                    "bench",
                    model,
                    Data(SaverCommandTests.Rows),
                    "--linf",
                    "0.05",
                    "--clip",
                    "0:1",
                    "--rounds",
                    "1",
                    "--format",
                    "json",
                    "--saver",
                    SaverCommandTests.Executable,
                    "--saver-method",
                    "interval",
                    "--saver-limit",
                    "2"
                )
                .Succeeded()
                .Output
        );
        Assert.True(result.GetProperty("agree").GetBoolean());
        Assert.Equal([2], result.GetProperty("saver").Counts("samples"));
        double Time(string side) => result.GetProperty(side).GetProperty("verifyMilliseconds").GetDouble();
        Assert.Equal(Time("saver") / Time("compiled"), result.GetProperty("speedup").GetProperty("saver").GetDouble());
        Assert.Equal(Time("generic") / Time("compiled"), result.GetProperty("speedup").GetProperty("verify").GetDouble());
    }

    [Fact]
    public void An_unfair_comparison_is_refused()
    {
        string model = Files.Write("m.dat", SaverCommandTests.Rbf),
            data = Data(SaverCommandTests.Rows);
        string other = Files.Write("other.dat", SaverCommandTests.Rbf.Replace("rbf 1", "rbf 2", StringComparison.Ordinal));
        RunFixed(model, "bench", other, data, "--linf", "0.1").Refused("is not the model");
        RunFixed(model, "bench", model, data, "--linf", "0.1,0.2").Refused("one radius");
        RunFixed(model, "bench", model, data, "--linf", "0.1", "--saver", data).Refused("--clip 0:1");
        RunFixed(Line(), "bench", Line(), data, "--linf", "0.1", "--clip", "0:1", "--saver", data).Refused("only its own models");
    }

    [Fact]
    public void A_proof_against_a_counterexample_is_a_conflict()
    {
        var verifier = SvmVerifier.Load(Line());
        Verdict At(double radius) => verifier.Verify([0.9, 0.1, 0], Perturbation.LInf(radius));
        var agreement = new Agreement();
        agreement.Add(0, At(0.1), default, predictAlike: true);
        Assert.Null(agreement.FirstConflict);
        agreement.Add(1, At(0.1), At(1), predictAlike: true);
        Assert.Equal("sample 1 is 'up' and robust when compiled, and 'up' and refuted in the generic engine", agreement.FirstConflict);
        Assert.Equal((2, 0), (agreement.SameLabels, agreement.SameVerdicts));
    }
}
