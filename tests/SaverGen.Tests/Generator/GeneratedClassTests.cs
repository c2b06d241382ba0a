using System.Reflection;
using Microsoft.CodeAnalysis;
using SaverGen.Models;

namespace SaverGen.Tests.Generator;

public class GeneratedClassTests
{
    private static readonly Machine Bump = new(
        new Kernel(KernelKind.Rbf, 1),
        2,
        [
            [0],
        ],
        [
            [1],
        ],
        [-0.5]
    );

    [Theory]
    [InlineData("unrolled")]
    [InlineData("tables")]
    public void Labels_and_names_stay_text(string strategy)
    {
        string[] labels =
        [
            "\"; class X {",
            "a\nb\u2028c */ // \\",
            "</summary>&",
            "猫",
            "",
            "7",
            "07",
            "-1",
            "0.5",
            "iris setosa",
            "Iris_Setosa",
            "\u202e😀",
        ];
        SvmModel model = (
            Machine.Linear(labels.Length, [.. labels.Select((_, k) => new double[] { k, -k * k / 2.0 })]) with
            {
                Rule = DecisionRule.OneVsRest,
                Names = labels,
            }
        ).ToModel();
        using StringWriter text = new();
        ModelFile.Write(
            model with
            {
                Header = model.Header with { ColumnNames = [labels[1]], Notes = [labels[2] + labels[1]] },
            },
            text
        );

        Assembly assembly = Compiler.Build(
            new ModelText("<a>&\n.svm", text.ToString(), ("SvmClass", "Odd"), ("SvmStrategy", strategy))
        );
        SvmVerifier verifier = Compiler.Instance(assembly, "App.Odd");
        Assert.Equal(labels, labels.Select((_, k) => verifier.Predict([k])));
        Assert.Equal([labels[1]], verifier.FeatureNames);
        Assert.Equal(
            [
                "ClassX",
                "ABC",
                "Summary",
                "猫",
                "Class",
                "Class7",
                "Class07",
                "ClassMinus1",
                "Class0_5",
                "IrisSetosa",
                "IrisSetosa__2",
                "Class__2",
            ],
            Enum.GetNames(assembly.GetType("App.Odd+Label")!)
        );
    }

    [Theory]
    [InlineData("</summary>&", "a\nb", "", "<=50K", 1)]
    [InlineData("a", "b vs c", "a_vs_b", "c", 1)]
    [InlineData("猫", "犬", "鳥", "魚", 300)]
    public void Any_labels_can_name_a_kernel_models_methods(string first, string second, string third, string fourth, int repeats)
    {
        string[] words = [first, second, third, fourth],
            labels = [.. words.Select(word => string.Concat(Enumerable.Repeat(word, repeats)))];
        Machine oneBumpEach = Machine.Linear(4, [0, 0], [1, 0], [2, 0], [3, 0]) with
        {
            Kernel = Bump.Kernel,
            Rule = DecisionRule.OneVsRest,
            Names = labels,
        };
        Assert.Equal(labels, labels.Select((_, k) => oneBumpEach.On("unrolled").Predict([k])));
    }

    [Fact]
    public void Several_models_share_a_project_whatever_names_it_already_uses()
    {
        string[] classes = ["Model", "model", "Constants", "Other.class.Interval", "SaverGen.Mine"];
        GeneratorDriver driver = Compiler.Driver([
            .. classes.Select(name => new ModelText(name + ".svm", (Bump with { Names = [name, "b"] }).ToText(), ("SvmClass", name))),
        ]);
        Assembly assembly = Compiler.Build(
            driver,
            Compiler.Compilation("class Tolerance; class Interval; namespace App { class System; class SaverGen; }")
        );
        Assert.All(classes, name =>
            Assert.Equal(name, Compiler.Instance(assembly, name.Contains('.') ? name : "App." + name).Predict([0]))
        );
    }

    [Theory]
    [InlineData("", "Bump")]
    [InlineData("my-app.2go", "my_app._2go.Bump")]
    public void The_default_namespace_is_the_root_namespace(string root, string expected)
    {
        GeneratorDriver driver = Compiler
            .Driver(new ModelText("m", Bump.ToText(), ("SvmClass", "Bump")))
            .WithUpdatedAnalyzerConfigOptions(Compiler.Options(root));
        Assert.True(Compiler.Build(driver, Compiler.Compilation()).GetType(expected)!.IsPublic);
    }

    [Fact]
    public void The_class_is_partial_and_has_typed_labels()
    {
        const string Source = """
            namespace App;
            partial class Bump
            {
                public static string Try() => $"{Instance.Classify([5])} {LabelOf(Instance.Verify([0], default)) == Label.A}";
            }
            """;
        GeneratorDriver driver = Compiler.Driver(
            new ModelText("m", Bump.ToText(), ("SvmClass", "Bump"), ("SvmAccessibility", "internal"))
        );
        Type type = Compiler.Build(driver, Compiler.Compilation(Source)).GetType("App.Bump")!;
        Assert.False(type.IsPublic);
        Assert.Equal("B True", type.GetMethod("Try")!.Invoke(null, null));
    }

    [Fact]
    public void Metadata_states_the_dimension_and_the_range_file()
    {
        const string Model =
            "svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 1 -1\nnr_sv 1 1\nSV\n1 1:1\n-1 1:-1\n";
        Assembly assembly = Compiler.Build(
            new ModelText("wide.model", Model, ("SvmClass", "Wide"), ("SvmFeatures", "3"), ("SvmZeroBased", "true")),
            new ModelText("raw.model", Model, ("SvmClass", "Raw"), ("SvmRange", "data/../raw.range")),
            new ModelText("raw.range", "x\n-1 1\n1 100 200\n")
        );
        Assert.Equal([10], Compiler.Instance(assembly, "App.Wide").Scores([9, 5, 9]));
        Assert.Equal([1], Compiler.Instance(assembly, "App.Raw").Scores([175]));
    }

    [Theory]
    [InlineData("iris-linear", "unrolled")]
    [InlineData("iris-rbf", "unrolled")]
    [InlineData("wine-poly", "unrolled")]
    [InlineData("wine-rbf", "tables")]
    [InlineData("digits-rbf", "tables")]
    public void The_strategy_follows_the_size_and_packing_loses_nothing(string name, string engine)
    {
        SvmVerifier compiled = SampleModels.On(name, "auto"),
            loaded = SampleModels.On(name, "generic");
        Assert.Equal(engine, compiled.Engine);
        Assert.Equal(loaded.Model.Hash, compiled.Model.Hash);
        Assert.Equivalent(loaded.Model.Header, compiled.Model.Header, strict: true);
    }

    [Fact]
    public void A_compiled_model_has_fewer_chunks_to_read_than_a_loaded_one()
    {
        Trial trial = Trial.Create("rbf", Hazard.None, seed: 1, features: 300, vectors: 200, density: 0.05);
        (SvmVerifier compiled, SvmVerifier loaded) = (trial.Machine.On("tables"), trial.Machine.On("generic"));
        Assert.InRange(compiled.Model.Dual!.ChunkCount, 1, loaded.Model.Dual!.ChunkCount - 1);
        Assert.Equal(Enumerable.Range(0, 300), compiled.Model.Dual.FeaturePlaces.Order());
        Assert.Equal(loaded.Scores(trial.Sample), compiled.Scores(trial.Sample), AreClose);
    }

    [Theory]
    [InlineData("linear", 600, 4)]
    [InlineData("rbf", 70, 8)]
    [InlineData("sigmoid", 2, 400)]
    public void Long_methods_are_split_without_changing_their_results(string kernel, int features, int vectors)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed: 7, features, vectors);
        GeneratorDriver driver = Compiler.Driver(
            new ModelText("m", trial.Machine.ToText(), ("SvmClass", "Long"), ("SvmStrategy", "unrolled"))
        );
        Assert.Contains("void Part1(", driver.RunGenerators(Compiler.Compilation()).GetRunResult().GeneratedTrees.Single().ToString());

        (SvmVerifier unrolled, SvmVerifier loaded) = (trial.Machine.On("unrolled"), trial.Machine.On("generic"));
        Assert.Equal(loaded.Scores(trial.Sample), unrolled.Scores(trial.Sample), AreClose);
        Assert.All([Method.Interval, Method.Raf], method => Assert.Equal(Ends(loaded, method), Ends(unrolled, method), AreClose));

        IEnumerable<double> Ends(SvmVerifier verifier, Method method) =>
            verifier
                .ScoreBounds(trial.Sample, Perturbation.LInf(0.01), method)
                .SelectMany(bound => new[] { bound.Lower, bound.Upper });
    }

    [Fact]
    public void A_wide_pair_without_support_vectors_unrolls()
    {
        Machine machine = new(
            new Kernel(KernelKind.Rbf, 1),
            2,
            [new double[60]],
            [
                [0],
            ],
            [2]
        );
        Assert.Equal(Outcome.Robust, machine.On("unrolled").Verify(new double[60], Perturbation.LInf(1), Method.Raf).Outcome);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Degenerate_models_compile(string engine)
    {
        Machine[] constants =
        [
            Machine.Linear(2, [0, 2]),
            new(
                new Kernel(KernelKind.Polynomial, 1, 1, 0),
                2,
                [
                    [3],
                ],
                [
                    [1],
                ],
                [1]
            ),
            new(
                new Kernel(KernelKind.Polynomial, 1, 1, 1),
                2,
                [
                    [0],
                ],
                [
                    [1],
                ],
                [1]
            ),
            new(
                new Kernel(KernelKind.Rbf, 0),
                2,
                [
                    [3],
                ],
                [
                    [1],
                ],
                [1]
            ),
            new(
                new Kernel(KernelKind.Sigmoid, -1, 0),
                2,
                [
                    [3],
                ],
                [
                    [0],
                ],
                [2]
            ),
        ];
        Assert.All(constants, machine =>
        {
            Assert.Equal([2], machine.On(engine).Scores([5]));
            Assert.Equal(Outcome.Robust, machine.On(engine).Verify([5], Perturbation.LInf(100), Method.Raf).Outcome);
        });
    }

    private static bool AreClose(double expected, double actual) => Math.Abs(expected - actual) <= 1e-8;
}
