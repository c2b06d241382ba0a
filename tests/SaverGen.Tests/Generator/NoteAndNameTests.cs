using Microsoft.CodeAnalysis;

namespace SaverGen.Tests.Generator;

public class NoteAndNameTests
{
    private const string FromR =
        "svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 2 1\nnr_sv 1 1\nSV\n1 1:1.5\n-1 1:-1.5\n";

    [Fact]
    public void Each_note_is_a_diagnostic_on_the_model_and_a_note_of_its_class()
    {
        string text = Machine.Linear(2, [1, 0]).ToText().Replace("features 1", "note \"A {0}.\"\nnote \"Warning: B.\"\nfeatures 1");
        GeneratorDriver driver = Compiler.Driver(new ModelText("m.svm", text, ("SvmClass", "M")));
        Assert.Equal(
            ["m.svm(1,1): info SVM012: A {0}.", "m.svm(1,1): warning SVM013: B."],
            driver.RunGenerators(Compiler.Compilation()).GetRunResult().Diagnostics.Select(diagnostic => diagnostic.ToString())
        );

        Compilation noWarn = Compiler.Compilation();
        noWarn = noWarn.WithOptions(noWarn.Options.WithSpecificDiagnosticOptions([new("SVM013", ReportDiagnostic.Suppress)]));
        Assert.Equal([new("A {0}.", false), new("B.", true)], Compiler.Instance(Compiler.Build(driver, noWarn), "App.M").Notes);
    }

    [Fact]
    public void A_class_has_the_scale_file_and_the_names_of_a_model_from_R()
    {
        string scale = Path.GetFullPath("m.scale");
        ModelText model = new("m.svm", FromR, ("SvmClass", "M"), ("SvmRange", scale), ("SvmLabelNames", "low, very-high"));
        SvmVerifier verifier = Compiler.Instance(Compiler.Build(model, new ModelText(scale, "50 10\n")), "App.M");
        Assert.Equal(["low", "very-high"], [verifier.Predict([49]), verifier.Predict([51])]);
        Assert.Equal(["VeryHigh", "Low"], Enum.GetNames(verifier.GetType().GetNestedType("Label")!));
        Assert.Empty(verifier.Notes);
    }

    [Theory]
    [InlineData("one", "SVM001")]
    [InlineData("\"one,two", "SVM005")]
    public void Names_that_do_not_fit_are_an_error(string names, string id)
    {
        GeneratorDriver driver = Compiler.Driver(new ModelText("m.svm", FromR, ("SvmClass", "M"), ("SvmLabelNames", names)));
        Assert.Equal(id, Assert.Single(driver.RunGenerators(Compiler.Compilation()).GetRunResult().Diagnostics).Id);
    }
}
