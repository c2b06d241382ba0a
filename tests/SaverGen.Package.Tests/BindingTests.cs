namespace SaverGen.Package.Tests;

/// <summary>A model in a class library, and an application that binds its types with .NET's own source generators.</summary>
[Collection(nameof(Checkout))]
public class BindingTests(Checkout checkout)
{
    private const string Program = """"
        using System;
        using System.Text.Json;
        using System.Text.Json.Serialization;
        using Lending;
        using Microsoft.Extensions.Configuration;
        using SaverGen;

        Question question = JsonSerializer.Deserialize(
            """
            {"row": {"income": 60000, "amount": 12000, "yearsEmployed": null, "housing": "with family", "sex": "female",
                     "maritalStatus": "divorced"},
             "region": {"income": "90%", "sex": "Any"}, "options": {"budget": 100}}
            """,
            Context.Default.Question
        );
        Verdict verdict = question.Row.Verify(question.Region, question.Options with { Method = Method.Refined });
        verdict = JsonSerializer.Deserialize(JsonSerializer.Serialize(verdict, Context.Default.Verdict), Context.Default.Verdict);
        IConfiguration settings = new ConfigurationBuilder().AddCommandLine(["R:Income=90%", "R:Sex=Any", "Port=1"]).Build();
        Credit.Tolerances configured = new(settings.GetSection("R").AsEnumerable(makePathsRelative: true));
        Console.WriteLine($"{verdict.Outcome} {configured == question.Region} {settings.Get<Plain>().Port} {question.Options.Method}");
        Console.WriteLine(JsonSerializer.Serialize(question, Context.Default.Question));

        record Question(Credit.Input Row, Credit.Tolerances Region, VerifyOptions Options);

        class Plain
        {
            public int Port { get; set; }
            public Perturbation Computed => Perturbation.LInf(Port);
        }

        class Nested
        {
            public System.Collections.Generic.List<ColumnRadius?> Radii { get; } = [];
        }

        [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, UseStringEnumConverter = true)]
        [JsonSerializable(typeof(Question))]
        [JsonSerializable(typeof(Verdict))]
        partial class Context : JsonSerializerContext;
        """";

    [Fact]
    public void Generated_JSON_code_binds_them_and_generated_configuration_code_is_stopped_from_skipping_them()
    {
        string app = NewApp("binding");
        AssertAnswers(Checkout.Dotnet(app, "run"));

        const string Skipped = """
            using Microsoft.Extensions.Configuration;
            static class Skipped
            {
                static object A(IConfiguration settings) => settings.Get<Lending.Credit.Tolerances>();
                static void B(IConfiguration settings) => settings.Bind(new Nested());
            }
            """;
        File.WriteAllText(Path.Combine(app, "Skipped.cs"), Skipped);
        string output = Checkout.Run(app, "dotnet", "build").Output;
        Assert.Matches(@"Skipped\.cs\(4,\d+\): error SVM014: .* leave Tolerances", output);
        Assert.Matches(@"Skipped\.cs\(5,\d+\): error SVM014: .* leave ColumnRadius", output);
        Checkout.Dotnet(app, "build", "-p:EnableConfigurationBindingGenerator=false", "-p:IsAotCompatible=false");
    }

    [SkippableFact]
    public void They_bind_in_a_native_executable()
    {
        Repository.Peer("clang");
        string app = NewApp("native-binding");
        Checkout.Dotnet(app, "publish", "--use-current-runtime", "-p:Native=true", "-o", "out");
        AssertAnswers(Checkout.Run(app, Path.Combine(app, "out", "App")).Succeeded());
    }

    private static void AssertAnswers(ProcessResult run)
    {
        Assert.Equal("Refuted True 1 Taylor", run.Lines[^2]);
        Assert.Contains("\"housing\":\"with family\"", run.Lines[^1]);
        Assert.Contains("\"region\":{\"income\":\"90%\",", run.Lines[^1]);
    }

    private string NewApp(string name)
    {
        string library = checkout.NewFolder(name + "/Lending"),
            app = checkout.NewFolder(name + "/App");
        File.WriteAllText(
            Path.Combine(library, "Lending.csproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net8.0</TargetFramework></PropertyGroup>
              {checkout.PackageReference("SaverGen")}
              <ItemGroup><AdditionalFiles Include="{checkout.Model("credit.svm")}" SvmClass="Credit" /></ItemGroup>
            </Project>
            """
        );
        File.WriteAllText(
            Path.Combine(app, "App.csproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <IsAotCompatible>true</IsAotCompatible>
                <PublishAot>$(Native)</PublishAot>
                <EnableConfigurationBindingGenerator>true</EnableConfigurationBindingGenerator>
                <JsonSerializerIsReflectionEnabledByDefault>false</JsonSerializerIsReflectionEnabledByDefault>
              </PropertyGroup>
              {checkout.PackageReference("SaverGen")}
              <ItemGroup><ProjectReference Include="../Lending/Lending.csproj" /></ItemGroup>
            </Project>
            """
        );
        File.WriteAllText(Path.Combine(app, "Program.cs"), Program);
        return app;
    }
}
