using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace SaverGen.Tests.Generator;

public partial class DiagnosticTests
{
    private const string Good =
        "svm_type c_svc\nkernel_type rbf\ngamma 1\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 -1\nnr_sv 1 1\nSV\n1 1:1\n-1 1:-1\n";

    [Theory]
    [InlineData("1:-1", "1:NaN", "SVM001", 11, "NaN")]
    [InlineData("gamma 1", "gamma one", "SVM001", 3, "one")]
    [InlineData("c_svc", "epsilon_svr", "SVM002", 1, "regression")]
    [InlineData("total_sv 2", "total_sv 2000000000", "SVM003", 5, "2000000000")]
    public void A_bad_model_is_reported_at_its_line(string from, string to, string id, int line, string cause)
    {
        Diagnostic diagnostic = Single(new ModelText("bad.model", Good.Replace(from, to), ("SvmClass", "Bad")), id, cause);
        Assert.Equal(
            ("bad.model", line),
            (diagnostic.Location.GetLineSpan().Path, diagnostic.Location.GetLineSpan().StartLinePosition.Line + 1)
        );
    }

    [Fact]
    public void A_binary_model_that_reaches_the_compiler_names_the_targets() =>
        Single(new ModelText("m.onnx", null, ("SvmClass", "Onnx")), "SVM004", "SaverGen's targets");

    [Theory]
    [InlineData("SvmClass", "Not a name")]
    [InlineData("SvmClass", "A..B")]
    [InlineData("SvmClass", "Instance")]
    [InlineData("SvmStrategy", "fast")]
    [InlineData("SvmFeatures", "-3")]
    [InlineData("SvmZeroBased", "maybe")]
    [InlineData("SvmAccessibility", "private")]
    [InlineData("SvmRange", "missing.range")]
    public void Bad_metadata_is_named_with_its_value(string key, string value)
    {
        Diagnostic diagnostic = Single(new ModelText("m.model", Good, (key, value), ("SvmClass", "Fine")), "SVM005", key);

        // With its closing quote, since the message for a class also lists the names that are taken.
        Assert.Contains(value + "'", diagnostic.GetMessage(CultureInfo.InvariantCulture));
    }

    [Fact]
    public void A_bad_model_leaves_the_others_alone()
    {
        GeneratorDriverRunResult result = Run(
            new ModelText("a", Good, ("SvmClass", "Same")),
            new ModelText("b", Good, ("SvmClass", "App.Same")),
            new ModelText("c", "no model", ("SvmClass", "Malformed")),
            new ModelText("d", "no model, and no SvmClass"),
            new ModelText("e", Good, ("SvmClass", "Last"))
        );
        Assert.Equal(
            [("SVM006", "b"), ("SVM001", "c")],
            result.Diagnostics.Select(diagnostic => (diagnostic.Id, diagnostic.Location.GetLineSpan().Path))
        );
        Assert.Equal(["App.Same.g.cs", "App.Last.g.cs"], result.Results.Single().GeneratedSources.Select(source => source.HintName));
    }

    [Fact]
    public void Forcing_a_large_model_to_unroll_says_what_to_do() =>
        Single(
            new ModelText(
                "m",
                File.ReadAllText(SampleModels.PathOf("digits-rbf.model")),
                ("SvmClass", "Big"),
                ("SvmStrategy", "unrolled")
            ),
            "SVM007",
            "'tables'"
        );

    [Fact]
    public void Tables_that_would_crowd_out_the_users_strings_need_the_compiler_feature()
    {
        ModelText model = new(
            "m",
            Trial.Create("rbf", Hazard.None, 0, features: 700, vectors: 900, density: 1).Machine.ToText(),
            ("SvmClass", "Huge")
        );
        Single(model, "SVM008", "experimental-data-section-string-literals");
    }

    [Fact]
    public void Every_diagnostic_is_documented()
    {
        // The generator reports most of them, and the MSBuild files the rest.
        string[] sources =
        [
            Repository.PathOf("generator/SaverGen.Generator/Pipeline/Diagnostics.cs"),
            .. Directory.GetFiles(Repository.PathOf("build"), "*.targets"),
        ];
        string[] ids = [.. sources.SelectMany(path => DiagnosticId().Matches(File.ReadAllText(path))).Select(match => match.Value)];
        Assert.Superset(new HashSet<string> { "SVM001", "SVM009" }, ids.ToHashSet());
        Assert.All(ids, id => Assert.Contains($"## {id}", File.ReadAllText(Repository.PathOf("docs/diagnostics.md"))));
    }

    [GeneratedRegex(@"SVM\d{3}")]
    private static partial Regex DiagnosticId();

    private static GeneratorDriverRunResult Run(params ModelText[] files) =>
        Compiler.Driver(files).RunGenerators(Compiler.Compilation()).GetRunResult();

    private static Diagnostic Single(ModelText file, string id, string cause)
    {
        GeneratorDriverRunResult result = Run(file);
        Diagnostic diagnostic = Assert.Single(result.Diagnostics);
        Assert.Equal((id, DiagnosticSeverity.Error), (diagnostic.Id, diagnostic.Severity));
        Assert.Contains(cause, diagnostic.GetMessage(CultureInfo.InvariantCulture));
        Assert.Empty(result.GeneratedTrees);
        return diagnostic;
    }
}
