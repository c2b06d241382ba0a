namespace SaverGen.Package.Tests;

/// <summary>The API as other compilers and frameworks see it.</summary>
[Collection(nameof(Checkout))]
public class LanguageTests(Checkout checkout)
{
    [Fact]
    public void FSharp_passes_regions_floats_and_named_columns_without_ceremony()
    {
        string app = checkout.NewFolder("fsharp-calls");
        File.WriteAllText(
            Path.Combine(app, "App.fsproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              {checkout.PackageReference("SaverGen")}
              <ItemGroup><Compile Include="Program.fs" /></ItemGroup>
            </Project>
            """
        );
        File.WriteAllText(
            Path.Combine(app, "Program.fs"),
            $$"""
            open SaverGen
            open SaverGen.Extensions

            let iris = SvmVerifier.Load @"{{checkout.Model("iris-pipeline.svm")}}"
            let flower = [| 5.1; 3.5; 1.4; 0.2 |]
            let noise = Perturbation.LInf 0.1
            printfn "%O" (iris.Verify(flower, noise))
            printfn "%O" (iris.Verify([| 5.1f; 3.5f; 1.4f; 0.2f |], noise, VerifyOptions(Method = Method.Refined)))
            printfn "%g %d" (iris.CertifyRadius(flower, noise).Safe) (iris.ScoreBounds(flower, noise).Length)

            let credit = SvmVerifier.Load @"{{checkout.Model("credit.svm")}}"
            let row =
                credit.Columns.Row(
                    ("income", 6e4), ("amount", 8e3), ("years_employed", null),
                    ("housing", "own"), ("sex", "male"), ("marital_status", "single"))
            let income = Perturbation.ByColumn(credit.Columns, struct ("income", ColumnRadius.Relative 0.05))
            printfn "%O" (credit.Verify(row, income.Free(credit.Columns, "sex")))
            """
        );
        Assert.Equal(["setosa: Robust", "setosa: Robust", "0.1 3", "approve: Robust"], Checkout.Dotnet(app, "run").Lines[^4..]);
    }

    [Fact]
    public void Typed_input_compiles_for_NET_8_without_a_warning()
    {
        string app = checkout.NewApp(
            "typed",
            "net8.0",
            checkout.PackageReference("SaverGen"),
            $"""<AdditionalFiles Include="{checkout.Model("credit.svm")}" SvmClass="Credit" />""",
            """
            App.Credit.Input input = App.Credit.Input.FromSample([6e4, 8e3, double.NaN, 0, 1, 2]);
            System.Console.WriteLine($"{input.Sex} {input.Verify(new App.Credit.Tolerances { Sex = SaverGen.CategoryChange.Any })}");
            """
        );
        Assert.Equal("Male approve: Robust", Checkout.Dotnet(app, "run").Lines[^1]);
    }
}
