using System.IO.Compression;

namespace SaverGen.Package.Tests;

[Collection(nameof(Checkout))]
public class InstallTests(Checkout checkout)
{
    private const string Model = ModelFiles.LibSvm;
    private const string Program = "System.Console.WriteLine(App.Side.Instance.Verify([150], SaverGen.Perturbation.LInf(1)));";

    [Theory]
    [InlineData(
        "SaverGen",
        "lib/net8.0/SaverGen.Runtime.dll",
        "lib/net10.0/SaverGen.Runtime.xml",
        "analyzers/dotnet/cs/SaverGen.Generator.dll",
        "buildTransitive/SaverGen.targets"
    )]
    [InlineData("SaverGen.Cli", "lib/net8.0/SaverGen.Cli.dll", "lib/net10.0/SaverGen.Cli.xml")]
    [InlineData("SaverGen.Formats", "lib/net8.0/SaverGen.Formats.dll", "lib/net10.0/SaverGen.Formats.xml")]
    [InlineData("SaverGen.Tool", "tools/net10.0/any/savergen.dll")]
    public void Packing_gives_four_packages_with_readmes_and_symbols(string id, params string[] files)
    {
        Assert.Equal(4, Directory.GetFiles(checkout.Feed, "*.nupkg").Length);
        string path = Path.Combine(checkout.Feed, $"{id}.{Checkout.Version}.nupkg");
        using ZipArchive package = ZipFile.OpenRead(path);
        Assert.Superset(files.Append("README.md").ToHashSet(), package.Entries.Select(entry => entry.FullName).ToHashSet());
        Assert.True(File.Exists(Path.ChangeExtension(path, ".snupkg")));
    }

    [Fact]
    public void A_new_project_uses_the_package_and_follows_its_model_files()
    {
        string app = NewApp("package", checkout.PackageReference("SaverGen"), Program);
        Assert.Equal("1: Robust", Checkout.Dotnet(app, "run").Lines[^1]);

        File.WriteAllText(Path.Combine(app, "side.model"), Model.Replace("label 1 2", "label 7 8"));
        Assert.Equal("7: Robust", Checkout.Dotnet(app, "run", "--no-restore").Lines[^1]);

        File.WriteAllText(Path.Combine(app, "side.range"), "x\n-1 1\n1 100 400\n");
        Assert.Equal("8: Robust", Checkout.Dotnet(app, "run", "--no-restore").Lines[^1]);

        File.WriteAllText(Path.Combine(app, "side.model"), Model.Replace("gamma 1", "gamma x"));
        Assert.Contains("side.model(3,1): error SVM001", Checkout.Run(app, "dotnet", "build", "--no-restore").Output);
    }

    [Theory]
    [InlineData("unmarked", "SvmClass=", "SvmClas=", "warning SVM009")]
    [InlineData("misfiled", "<AdditionalFiles ", "<Content ", "warning SVM009")]
    [InlineData(
        "twice",
        "<AdditionalFiles ",
        "<AdditionalFiles Include='side.model' SvmClass='Other' /><AdditionalFiles ",
        "error SVM010"
    )]
    public void A_model_that_would_get_no_class_is_reported(string name, string from, string to, string expected)
    {
        string app = NewApp(name, checkout.PackageReference("SaverGen"), Program);
        string project = Path.Combine(app, "App.csproj");
        File.WriteAllText(project, File.ReadAllText(project).Replace(from, to));
        Assert.Contains(expected, Checkout.Run(app, "dotnet", "build").Output);
    }

    [Fact]
    public void The_commands_package_brings_the_generator_with_it()
    {
        string app = NewApp(
            "commands",
            checkout.PackageReference("SaverGen.Cli"),
            "return SaverGen.Cli.VerifierCommands.Run(() => App.Side.Instance, args);"
        );
        File.WriteAllText(Path.Combine(app, "data.csv"), "1,150\n2,20\n");
        Assert.Equal(["1", "2"], Checkout.Dotnet(app, "run", "--", "predict", "data.csv").Lines[^2..]);
    }

    [Fact]
    public void The_tool_installs_and_verifies()
    {
        string folder = checkout.NewFolder("tool");
        Checkout.Dotnet(folder, "tool", "install", "SaverGen.Tool", "--tool-path", folder, "--source", checkout.Feed);
        ProcessResult run = Checkout.Run(
            folder,
            Path.Combine(folder, "savergen"),
            "verify",
            checkout.Model("iris-rbf.model"),
            checkout.Model("iris.csv"),
            "--linf",
            "0.05",
            "--format",
            "json"
        );
        Assert.Equal(("generic", 150, 0), Summary.Of(run));
    }

    [SkippableFact]
    public void A_clone_is_used_by_project_reference()
    {
        string git = Repository.Peer("git"),
            app = NewApp("clone/app", """<Import Project="../SaverGen/build/SaverGen.Source.targets" />""", Program);
        Checkout.Run(checkout.Root, git, "init", "--quiet").Succeeded();
        Checkout.Run(checkout.Root, git, "add", "--all").Succeeded();
        Checkout
            .Run(
                checkout.Root,
                git,
                "-c",
                "user.name=Test",
                "-c",
                "user.email=test@example.com",
                "-c",
                "commit.gpgsign=false",
                "commit",
                "--quiet",
                "--message",
                "Test"
            )
            .Succeeded();
        Checkout.Run(checkout.NewFolder("clone"), git, "clone", "--quiet", new Uri(checkout.Root).AbsoluteUri, "SaverGen").Succeeded();
        Assert.Equal("1: Robust", Checkout.Dotnet(app, "run").Lines[^1]);

        // Only a model that is not text needs the converter built.
        Assert.Empty(Directory.GetFiles(checkout.NewFolder("clone"), "SaverGen.Converter.dll", SearchOption.AllDirectories));
        ModelFiles.WriteGzip(Path.Combine(app, "side.model"), Model.Replace("label 1 2", "label 7 8"));
        Assert.Equal("7: Robust", Checkout.Dotnet(app, "run", "--no-restore").Lines[^1]);
    }

    private string NewApp(string name, string reference, string program)
    {
        const string Item = """<AdditionalFiles Include="side.model" SvmClass="Side" SvmRange="side.range" />""";
        string app = checkout.NewApp(name, "net10.0", reference, Item, program);
        File.WriteAllText(Path.Combine(app, "side.model"), Model);
        File.WriteAllText(Path.Combine(app, "side.range"), "x\n-1 1\n1 0 200\n");
        return app;
    }
}
