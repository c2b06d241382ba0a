using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace SaverGen.Package.Tests;

/// <summary>Models that the package's build step must turn into text.</summary>
[Collection(nameof(Checkout))]
public class ConversionTests(Checkout checkout)
{
    // Characters that mean something to MSBuild, to a shell or to the compiler's configuration file.
    private const string OddFolder = "C# (it's 5% é) $x";

    private const string Items = $"""
        <AdditionalFiles Include="a/svm.onnx" SvmClass="First" SvmStrategy="tables" />
        <AdditionalFiles Include="{OddFolder}/svm.onnx" SvmClass="Second" />
        <AdditionalFiles Include="svm.xml" SvmClass="Camera" />
        <AdditionalFiles Include="side.gz" SvmClass="Ranged" SvmRange="side.range" />
        <AdditionalFiles Include="side.zip" SvmClass="Wide" SvmFeatures="3" />
        """;

    private const string Program = """
        using System;
        using App;
        using SaverGen;

        foreach (SvmVerifier verifier in new SvmVerifier[] { First.Instance, Second.Instance, Camera.Instance })
        {
            Console.WriteLine($"{verifier.Verify([1], Perturbation.LInf(0.5))} {verifier.Engine}");
        }

        Console.WriteLine($"{Ranged.Instance.Predict([50])} {Wide.Instance.FeatureCount}");
        """;

    [Fact]
    public void A_project_compiles_ONNX_OpenCV_and_archives_from_the_package_and_verifies_with_them()
    {
        string app = NewApp("formats");
        Assert.Equal(
            ["3: Robust tables", "4: Robust unrolled", "5: Robust unrolled", "2 3"],
            Checkout.Dotnet(app, "run").Lines[^4..]
        );

        XDocument comments = XDocument.Load(Directory.GetFiles(Path.Combine(app, "bin"), "App.xml", SearchOption.AllDirectories)[0]);
        foreach ((string name, string file) in new[] { ("First", "a/svm.onnx"), ("Camera", "svm.xml") })
        {
            string text = comments.Descendants("member").Single(member => (string?)member.Attribute("name") == $"T:App.{name}").Value,
                description = Checkout.Dotnet(app, checkout.Tool, "inspect", file, "--format", "json").Output;
            Assert.Contains($"machine in {Path.GetFileName(file)},", text);
            Assert.Contains((string)JsonNode.Parse(description)!["hash"]!, text);
        }
    }

    [Fact]
    public void Only_a_changed_model_is_converted_again_and_an_editor_gets_the_converted_files()
    {
        string app = NewApp("incremental"),
            model = Path.Combine(app, "a", "svm.onnx");
        string[] given = DesignTimeFiles(app);
        Assert.Equal([.. Enumerable.Repeat(".svm", 5), ".range"], given.Select(Path.GetExtension).OrderDescending());
        DateTime[] times = Array.ConvertAll(given, File.GetLastWriteTimeUtc);

        // A file that is copied back from elsewhere is older than its conversion.
        File.WriteAllBytes(model, ModelFiles.Onnx(9));
        File.SetLastWriteTimeUtc(model, DateTime.UtcNow.AddDays(-1));
        Assert.Equal("9: Robust tables", Checkout.Dotnet(app, "run", "--no-restore").Lines[^4]);
        Assert.Single(given.Where((path, k) => File.GetLastWriteTimeUtc(path) != times[k]));

        // The content decides, and text goes to the compiler as it is.
        File.WriteAllText(model, ModelFiles.LibSvm);
        Assert.Contains(model, DesignTimeFiles(app));
    }

    [Fact]
    public void A_bad_file_is_reported_under_its_own_name_on_every_build()
    {
        string app = NewApp("bad");
        File.WriteAllBytes(Path.Combine(app, OddFolder, "svm.onnx"), ModelFiles.Onnx(4)[..40]);
        File.WriteAllText(Path.Combine(app, "svm.xml"), ModelFiles.OpenCv.Replace("RBF", "CHI2"));
        ModelFiles.WriteGzip(Path.Combine(app, "side.gz"), ModelFiles.LibSvm.Replace("gamma 1", "gamma x"));
        ModelFiles.WriteZip(Path.Combine(app, "side.zip"), "one", "two");
        for (int build = 0; build < 2; build++)
        {
            string output = Checkout.Run(app, "dotnet", "build").Output;
            Assert.Contains(Path.Combine(OddFolder, "svm.onnx(1,1): error SVM001"), output);
            Assert.Contains("svm.xml(4,1): error SVM002", output);
            Assert.Contains("side.gz(3,1): error SVM001", output);
            Assert.Matches(@"side\.zip\(1,1\): error SVM004: .*holds 2 files", output);
        }
    }

    [Fact]
    public void The_converter_asks_for_no_more_than_the_runtime_of_the_oldest_SDK()
    {
        using ZipArchive package = ZipFile.OpenRead(Path.Combine(checkout.Feed, $"SaverGen.{Checkout.Version}.nupkg"));
        using Stream file = package.GetEntry("tools/converter/SaverGen.Converter.runtimeconfig.json")!.Open();
        JsonNode options = JsonNode.Parse(file)!["runtimeOptions"]!;
        Assert.Equal(("8.0.0", "Major"), ((string?)options["framework"]!["version"], (string?)options["rollForward"]));
    }

    [Fact]
    public void The_formats_package_loads_them_at_run_time()
    {
        const string Loads = """
            System.Console.WriteLine(SaverGen.SvmLoader.Load("a/svm.onnx").Predict([1]));
            using System.IO.Stream stream = System.IO.File.OpenRead("svm.xml");
            System.Console.WriteLine(SaverGen.SvmLoader.Load(stream).Predict([-1]));
            """;
        Assert.Equal(["3", "6"], Checkout.Dotnet(NewApp("loading", "SaverGen.Formats", Loads), "run").Lines[^2..]);
    }

    /// <summary>The additional files on the command line that an editor gets from a design-time build.</summary>
    private static string[] DesignTimeFiles(string app)
    {
        const string Flag = "/additionalfile:";
        ProcessResult build = Checkout.Dotnet(
            app,
            "msbuild",
            "-restore",
            "-t:Compile",
            "-p:DesignTimeBuild=true;SkipCompilerExecution=true;ProvideCommandLineArgs=true;NonExistentFile=none",
            "-getItem:CscCommandLineArgs"
        );
        return
        [
            .. from item in JsonNode.Parse(build.Output)!["Items"]!["CscCommandLineArgs"]!.AsArray()
               let argument = (string)item!["Identity"]!
               where argument.StartsWith(Flag, StringComparison.Ordinal)
               select Path.GetFullPath(argument[Flag.Length..].Trim('"'), app),
        ];
    }

    private string NewApp(string name, string package = "SaverGen", string program = Program)
    {
        string app = checkout.NewApp(name, "net8.0", checkout.PackageReference(package), Items, program);
        File.WriteAllBytes(Path.Combine(checkout.NewFolder($"{name}/a"), "svm.onnx"), ModelFiles.Onnx(3));
        File.WriteAllBytes(Path.Combine(checkout.NewFolder($"{name}/{OddFolder}"), "svm.onnx"), ModelFiles.Onnx(4));
        File.WriteAllText(Path.Combine(app, "svm.xml"), ModelFiles.OpenCv);
        File.WriteAllText(Path.Combine(app, "side.range"), "x\n-1 1\n1 0 200\n");
        ModelFiles.WriteGzip(Path.Combine(app, "side.gz"), ModelFiles.LibSvm);
        ModelFiles.WriteZip(Path.Combine(app, "side.zip"), ModelFiles.LibSvm);
        return app;
    }
}
