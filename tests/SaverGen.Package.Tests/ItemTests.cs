namespace SaverGen.Package.Tests;

/// <summary>What becomes of a project's items and their metadata on the way from MSBuild to the generator.</summary>
[Collection(nameof(Checkout))]
public class ItemTests(Checkout checkout)
{
    // The model's label changes at 0, and so at 100 behind this range.
    private const string Range = "x\n-1 1\n1 0 200\n";

    [Fact]
    public void A_wildcard_that_lists_a_model_again_leaves_it_its_class()
    {
        const string Items = """
            <AdditionalFiles Include="models/text.model" SvmClass="Text" SvmRange="models/side.range" />
            <AdditionalFiles Include="$(MSBuildProjectDirectory)/models/../models/full.model" SvmClass="Full" />
            <AdditionalFiles Include="models/side.gz" SvmClass="Packed" />
            <AdditionalFiles Include="models/**" />
            <AdditionalFiles Include="./models/text.model" />
            """;
        string app = NewApp(
            "wildcard",
            Items,
            "Text.Instance.Predict([50]), Full.Instance.Predict([1]), Packed.Instance.Predict([1])"
        );
        Write(app, "models/text.model", ModelFiles.LibSvm);
        Write(app, "models/full.model", ModelFiles.LibSvm);
        Write(app, "models/side.range", Range);
        ModelFiles.WriteGzip(Path.Combine(app, "models", "side.gz"), ModelFiles.LibSvm);
        Assert.Equal("2|1|1", Checkout.Dotnet(app, "run").Lines[^1]);
    }

    [Fact]
    public void Folders_and_metadata_may_hold_characters_that_the_compilers_configuration_does_not()
    {
        const string Items = """
            <AdditionalFiles Include="a.model" SvmClass="Near" SvmRange="side.range" SvmLabelNames="C#, F#;it's 100%" />
            <AdditionalFiles Include="b.model" SvmClass="Odd" SvmRange="F# (it's = é) [1] {x} $y %2541\a#b%3Bc.range" />
            <AdditionalFiles Include="c.gz" SvmClass="Packed" SvmRange="$(MSBuildProjectDirectory)/side.range"
                             SvmLabelNames="up;
                                            down" />
            """;
        string app = NewApp(
            "C#/it's 5% (é) [2] {b} $x=1",
            Items,
            "Near.Instance.Predict([50]), Near.Instance.Predict([150]), Odd.Instance.Predict([50]), Packed.Instance.Predict([50])"
        );

        // With this, the paths of the files in obj hold the folder's name too.
        const string Artifacts = "<Project><PropertyGroup><UseArtifactsOutput>true</UseArtifactsOutput></PropertyGroup></Project>";
        Write(app, "Directory.Build.props", Artifacts);
        Write(app, "a.model", ModelFiles.LibSvm);
        Write(app, "b.model", ModelFiles.LibSvm);
        Write(app, "side.range", Range);
        Write(app, "F# (it's = é) [1] {x} $y %41/a#b;c.range", Range);
        ModelFiles.WriteGzip(Path.Combine(app, "c.gz"), ModelFiles.LibSvm);
        Assert.Equal("F#;it's 100%|C#|2|down", Checkout.Dotnet(app, "run").Lines[^1]);
    }

    private static void Write(string app, string name, string text)
    {
        string path = Path.Combine(app, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
    }

    private string NewApp(string name, string items, string values) =>
        checkout.NewApp(
            name,
            "net8.0",
            checkout.PackageReference("SaverGen"),
            items,
            $"using App;\nSystem.Console.WriteLine(string.Join('|', {values}));\n"
        );
}
