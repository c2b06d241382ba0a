using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SaverGen.Models;

namespace SaverGen.Tests.Generator;

public class SnapshotTests
{
    private static readonly Dictionary<string, (Machine Machine, string Strategy)> Cases = new()
    {
        ["linear"] = (
            Machine.Linear(3, [0.5, -1.25, 0.125], [0, 2, -1], [-3e-7, 0, 0]) with
            {
                Names = ["setosa", "ankle-boot", "-1"],
            },
            "auto"
        ),
        ["polynomial"] = (
            new(
                new Kernel(KernelKind.Polynomial, 0.5, -1, 5),
                2,
                [
                    [1, 0],
                    [-0.5, 0],
                    [2, 0],
                    [3, 0],
                    [0, 0.25],
                ],
                [
                    [1, -2, 0.5, 0.25, 3],
                ],
                [0.1]
            ),
            "auto"
        ),
        ["rbf"] = (
            new(
                new Kernel(KernelKind.Rbf, 0.25),
                2,
                [
                    [1, 0],
                    [-0.5, 0.75],
                ],
                [
                    [1, -1],
                ],
                [-0.125]
            ),
            "auto"
        ),
        ["one-vs-rest"] = (
            Machine.Linear(2, [1, 0, 0], [-0.5, 0.75, -0.25]) with
            {
                Kernel = new Kernel(KernelKind.Sigmoid, 0.5, -1),
                Rule = DecisionRule.OneVsRest,
                Names = ["<=50K", ">50K"],
            },
            "auto"
        ),
        ["tables"] = (
            new(
                new Kernel(KernelKind.Sigmoid, 0.25, 1),
                2,
                [
                    [1, 0],
                    [-0.5, 0.75],
                ],
                [
                    [1, -1],
                ],
                [-0.125]
            ),
            "tables"
        ),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();

    [Theory]
    [MemberData(nameof(Names))]
    public async Task The_source_is_as_recorded_and_runs(string name)
    {
        Machine machine = Cases[name].Machine;
        GeneratorDriver driver = Generate(name);
        SvmVerifier verifier = Compiler.Instance(Compiler.Build(driver, Compiler.Compilation()), "App.Classifier");
        Assert.All(verifier.Scores([0.3, -0.7]), (score, k) =>
            Assert.Equal(Oracle.Scores(machine, [0.3, -0.7])[k].ToDouble(), score, 1e-12)
        );
        Assert.Equal(Outcome.Robust, verifier.Verify([0.3, -0.7], Perturbation.LInf(0.01)).Outcome);
        await Verify(driver).UseDirectory("Snapshots").UseFileName(name);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    public void The_source_does_not_depend_on_the_culture(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            string[] expected = Sources();
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal("0,5", 0.5.ToString(CultureInfo.CurrentCulture));
            Assert.Equal(expected, Sources());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }

        static string[] Sources() =>
            [
                .. Cases
                    .Keys.Select(Generate)
                    .Concat(
                        ((string[])["iris-pipeline.svm", "wine-poly.model"]).Select(file =>
                            Run(File.ReadAllText(SampleModels.PathOf(file)), "UNROLLED")
                        )
                    )
                    .Append(Run((Cases["linear"].Machine with { Names = ["iris", "Istanbul", "ırmak"] }).ToText(), "auto"))
                    .SelectMany(driver => driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString())),
            ];
    }

    private static GeneratorDriver Generate(string name) => Run(Cases[name].Machine.ToText(), Cases[name].Strategy);

    private static GeneratorDriver Run(string text, string strategy) =>
        Compiler
            .Driver(new ModelText("model.svm", text, ("SvmClass", "Classifier"), ("SvmStrategy", strategy)))
            .RunGenerators(Compiler.Compilation());
}
