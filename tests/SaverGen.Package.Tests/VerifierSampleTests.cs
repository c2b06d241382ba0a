namespace SaverGen.Package.Tests;

[Collection(nameof(Checkout))]
public class VerifierSampleTests(Checkout checkout)
{
    [Fact]
    public void The_readmes_first_command_prints_what_the_readme_shows()
    {
        string[] readme = File.ReadAllLines(Path.Combine(checkout.Root, "README.md"));
        int command = Array.FindIndex(readme, line => line.StartsWith("dotnet ", StringComparison.Ordinal));

        // After the command come the end of its block, some prose or none, and a block with its output.
        string shown = string.Join('\n', readme[command..]).Split("```\n")[2];
        Assert.Contains("robust", shown);
        Assert.Contains(shown, Checkout.Dotnet(checkout.Root, readme[command].Split(' ')[1..]).Output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void Any_model_becomes_a_verifier_that_agrees_with_the_generic_engine()
    {
        string verifier = Build("samples/models/wine-poly.model");
        Assert.Equal(
            ("unrolled", 178, 0),
            Summary.Of(
                Checkout.Run(checkout.Root, verifier, "verify", checkout.Model("wine.csv"), "--linf", "0.05", "--format", "json")
            )
        );
        Checkout
            .Run(checkout.Root, verifier, "bench", checkout.Model("wine-poly.model"), checkout.Model("wine.csv"), "--linf", "0.05")
            .Succeeded();
    }

    [SkippableFact]
    public void A_zipped_model_of_forty_megabytes_compiles_and_passes_the_outside_check()
    {
        string model = Repository.Reference("saver-data/mnist/rbf-16k.dat.zip"),
            check = Repository.Reference("reference/check.py");
        Skip.IfNot(
            File.Exists("/usr/bin/python3") && ProcessResult.Run("/usr/bin/python3", "-c", "import scipy").ExitCode == 0,
            "Needs python3-scipy."
        );
        ProcessResult run = Checkout.Run(
            checkout.Root,
            "/usr/bin/python3",
            check,
            "refined",
            "--only",
            "mnist_rbf-16k_linf-0.05",
            "--",
            Build(model),
            "verify",
            "{data}"
        );
        Assert.Contains("1 of 1 cases hold", run.Succeeded().Output);
    }

    [SkippableFact]
    public void The_native_verifier_publishes_without_warnings_and_runs()
    {
        Repository.Peer("clang");
        string folder = checkout.NewFolder("native");
        Checkout.Dotnet(checkout.Root, "publish", "samples/NativeVerifier", "-o", folder);
        Assert.Empty(Directory.GetFiles(folder, "*.dll"));
        ProcessResult run = Checkout.Run(
            folder,
            Path.Combine(folder, "verifier"),
            "verify",
            checkout.Model("digits-test.csv"),
            "--linf",
            "0.02,0.05",
            "--clip",
            "0:1",
            "--format",
            "json",
            "--report",
            "report.html"
        );
        Assert.Equal(("tables", 360, 0), Summary.Of(run));
        Assert.Contains("<svg", File.ReadAllText(Path.Combine(folder, "report.html")));
    }

    private string Build(string model)
    {
        string folder = checkout.NewFolder("verifier");
        Checkout.Dotnet(checkout.Root, "build", "samples/Verifier", "-c", "Release", $"-p:Model={model}", "-o", folder);
        return Path.Combine(folder, "verifier");
    }
}
