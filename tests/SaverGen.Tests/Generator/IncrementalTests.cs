using Microsoft.CodeAnalysis;

namespace SaverGen.Tests.Generator;

public class IncrementalTests
{
    private readonly ModelText _first = new("first.svm", Machine.Linear(2, [1, 1]).ToText(), ("SvmClass", "First"));
    private readonly ModelText _second = new("second.svm", Machine.Linear(2, [1, 2]).ToText(), ("SvmClass", "Second"));
    private readonly GeneratorDriver _driver;

    public IncrementalTests() => _driver = Compiler.Driver(_first, _second).RunGenerators(Compiler.Compilation());

    [Fact]
    public void Editing_code_options_or_other_files_reads_no_model_again()
    {
        GeneratorDriver driver = _driver
            .WithUpdatedAnalyzerConfigOptions(Compiler.Options())
            .AddAdditionalTexts([new ModelText("notes.txt", "")])
            .RunGenerators(Compiler.Compilation("class Edited;"));
        Assert.Equal([IncrementalStepRunReason.Cached, IncrementalStepRunReason.Cached], Reasons(driver));
        Assert.Equal((1, 1), (_first.Reads, _second.Reads));
    }

    [Fact]
    public void Changing_one_model_compiles_only_that_one()
    {
        GeneratorDriver driver = _driver.ReplaceAdditionalText(
            _second,
            new ModelText("second.svm", Machine.Linear(2, [1, 3]).ToText(), ("SvmClass", "Second"))
        );
        Assert.Equal(
            [IncrementalStepRunReason.Cached, IncrementalStepRunReason.Modified],
            Reasons(driver.RunGenerators(Compiler.Compilation()))
        );
        Assert.Equal([3], Compiler.Instance(Compiler.Build(driver, Compiler.Compilation()), "App.Second").Scores([0]));
    }

    private static IEnumerable<IncrementalStepRunReason> Reasons(GeneratorDriver driver) =>
        driver
            .GetRunResult()
            .Results.Single()
            .TrackedSteps["Compile"]
            .SelectMany(step => step.Outputs)
            .Select(output => output.Reason);
}
