namespace SaverGen.Package.Tests;

/// <summary>The oldest projects that can use the package, and what the others are told.</summary>
[Collection(nameof(Checkout))]
public class RequirementTests(Checkout checkout)
{
    private const string Program =
        "System.Console.WriteLine(App.Iris.Instance.Verify([0.22, 0.63, 0.07, 0.04], SaverGen.Perturbation.LInf(0.01)).Outcome);";

    [Fact]
    public void A_net8_project_builds_with_csharp_12_and_verifies()
    {
        string app = NewProject("net8", "csproj", "<TargetFramework>net8.0</TargetFramework><OutputType>Exe</OutputType>");
        File.WriteAllText(Path.Combine(app, "Program.cs"), Program);
        Assert.Equal("Robust", Checkout.Dotnet(app, "run", "-p:RollForward=Major", "-p:UseAppHost=false").Lines[^1]);
    }

    [Theory]
    [InlineData("framework", "csproj", "<TargetFramework>netstandard2.1</TargetFramework>", ".NET 8 or later")]
    [InlineData(
        "language",
        "csproj",
        "<TargetFramework>net10.0</TargetFramework><LangVersion>11.0</LangVersion>",
        "LangVersion is 11.0"
    )]
    [InlineData("fsharp", "fsproj", "<TargetFramework>net10.0</TargetFramework>", "this project is in F#")]
    [InlineData("basic", "vbproj", "<TargetFramework>net10.0</TargetFramework>", "this project is in VB")]
    public void A_project_that_cannot_compile_the_class_gets_one_error(
        string name,
        string extension,
        string properties,
        string cause
    ) => AssertOneError(NewProject(name, extension, properties), cause);

    // Without a custom compiler type, the SDK uses its own compiler in spite of the package.
    [Fact]
    public void An_old_compiler_gets_one_error() =>
        AssertOneError(
            NewProject(
                "compiler",
                "csproj",
                "<TargetFramework>net8.0</TargetFramework><RoslynCompilerType>Custom</RoslynCompilerType>",
                """<PackageReference Include="Microsoft.Net.Compilers.Toolset" Version="4.0.1" />"""
            ),
            "Roslyn 4.8"
        );

    private static void AssertOneError(string project, string cause)
    {
        ProcessResult build = Checkout.Run(project, "dotnet", "build");
        string error = Assert.Single(build.Lines.Where(line => line.Contains(": error ", StringComparison.Ordinal)).Distinct());
        Assert.Contains("SVM011", error);
        Assert.Contains(cause, error);
    }

    private string NewProject(string name, string extension, string properties, string items = "")
    {
        string folder = checkout.NewFolder(name);
        File.WriteAllText(
            Path.Combine(folder, $"App.{extension}"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>{properties}</PropertyGroup>
              {checkout.PackageReference("SaverGen")}
              <ItemGroup>{items}<AdditionalFiles Include="{checkout.Model("iris-rbf.model")}" SvmClass="Iris" /></ItemGroup>
            </Project>
            """
        );
        return folder;
    }
}
