using System.Reflection;
using Microsoft.CodeAnalysis;
using SaverGen.Models;

namespace SaverGen.Tests.Generator;

public class TypedInputTests
{
    // The score is age - 40, less 5 in the town c1, and plus 100 for a missing bonus. The second column is unused.
    private static readonly Machine Loan = Machine.Linear(2, [1, 0, -5, 1, 0, -40]) with
    {
        Names = ["yes", "no"],
        ColumnNames = ["age", "id", "town", "bonus", "pet"],
        Encoders =
        [
            Encoder.Number([0, 1, 1, 0]),
            Encoder.Unused,
            Encoder.OneHot(2),
            Encoder.Number([0, 1, 1, 0]) with { Missing = [100] },
            Encoder.OneHot(1) with { Unknown = [0], Missing = [0] },
        ],
    };

    private const string Applicant =
        "Model.Input a = new() { Age = 42, Town = Model.TownCategory.C0, Bonus = 0, Pet = Model.PetCategory.C0 };";

    [Fact]
    public void Typed_calls_answer_for_the_named_columns()
    {
        object?[] results = Run<object?[]>(
            Loan,
            Applicant
                + """
                Model.Input gaps = a with { Town = Model.TownCategory.C1, Bonus = null, Pet = null };
                Model.Input unseen = a with { Pet = Model.PetCategory.Unseen };
                Verdict unfair = a.Verify(new Model.Tolerances { Town = CategoryChange.Any });
                Model.Tolerances age = new() { Age = ColumnRadius.Absolute(6) };
                CertifiedRadius radius = a.CertifyRadius(age);
                return new object?[]
                {
                    a.Predict(),
                    (a with { Age = 39 }).Classify() == Model.Label.No,
                    gaps.ToSample(),
                    unseen.ToSample(),
                    Model.Input.FromSample(gaps.ToSample()) == gaps && Model.Input.FromSample(unseen.ToSample()) == unseen,
                    Model.Input.CounterexampleOf(unfair) == a with { Town = Model.TownCategory.C1 },
                    Model.Input.CounterexampleOf(a.Verify(Perturbation.LInf(0.5))),
                    System.Math.Round(radius.Safe, 2),
                    System.Math.Round(Model.Input.CounterexampleOf(radius)!.Age, 1),
                };
                """
        );
        Assert.Equal(
            ["yes", true, new[] { 42, 0, 1, double.NaN, double.NaN }, new double[] { 42, 0, 0, 0, -1 }, true, true, null, 0.33, 40.0],
            results
        );
    }

    [Fact]
    public void Columns_can_be_named_as_text_in_CSharp_12() =>
        Assert.Equal(
            Outcome.Refuted,
            Run<Outcome>(
                Loan,
                """
                ColumnList columns = Model.Instance.Columns;
                double[] row = columns.Row(("age", 42), ("town", "c0"), ("bonus", 0), ("pet", null));
                Perturbation region = Perturbation.ByColumn(columns, ("age", ColumnRadius.Absolute(1))).Free(columns, "town", "pet");
                return Model.Instance.Verify(row, region).Outcome;
                """
            )
        );

    [Theory]
    [InlineData("", Outcome.Robust)]
    [InlineData("Pet = CategoryChange.Any, Age = ColumnRadius.Absolute(1.9)", Outcome.Robust)]
    [InlineData("Age = ColumnRadius.Relative(0.05)", Outcome.Refuted)]
    [InlineData("OtherNumbers = ColumnRadius.Absolute(1.1)", Outcome.Refuted)]
    [InlineData("OtherNumbers = ColumnRadius.Absolute(1.1), Bonus = ColumnRadius.Absolute(0)", Outcome.Robust)]
    [InlineData("Town = CategoryChange.Any", Outcome.Refuted)]
    public void Tolerances_move_only_what_they_name(string members, Outcome expected) =>
        Assert.Equal(expected, Run<Outcome>(Loan, $"{Applicant} return a.Verify(new Model.Tolerances {{ {members} }}).Outcome;"));

    [Theory]
    [InlineData("a = new() { Age = 1, Town = default, Pet = null };", "CS9035")]
    [InlineData("a = a with { Aeg = 1 };", "CS0117")]
    [InlineData("a = a with { Id = 1 };", "CS0117")]
    [InlineData("a = a with { Age = null };", "CS0037")]
    [InlineData("a = a with { Town = Model.TownCategory.Unseen };", "CS0117")]
    [InlineData("a = a with { Town = Model.PetCategory.C0 };", "CS0266")]
    [InlineData("_ = new Model.Tolerances { Age = CategoryChange.Any };", "CS0029")]
    public void A_mistake_is_a_compile_error(string statement, string id) =>
        Assert.Contains(id, Assert.ThrowsAny<Exception>(() => Run<int>(Loan, $"{Applicant} {statement} return 0;")).Message);

    [Theory]
    [InlineData("(a with { Age = double.NaN }).Predict()", "The column 'age' takes a finite number, not NaN.")]
    [InlineData("(a with { Town = (Model.TownCategory)2 }).Predict()", "The column 'town' takes one of its categories, not 2.")]
    [InlineData("Model.Input.FromSample([1, 0, 0.5, 0, 0])", "The column 'town' takes one of its categories, not 0.5.")]
    [InlineData("Model.Input.FromSample([1])", "The sample has 1 cells, but the model takes 5.")]
    public void A_bad_value_names_its_column(string call, string message) =>
        Assert.StartsWith(message, Assert.Throws<ArgumentException>(() => Run<object>(Loan, $"{Applicant} return {call};")).Message);

    [Fact]
    public void Any_text_gives_a_name_of_its_own()
    {
        (string Text, string Column, string Category)[] cases =
        [
            ("class", "Class", "Class"),
            ("", "Column", "Value"),
            ("7", "Column7", "Value7"),
            ("0.5", "Column0_5", "Value0_5"),
            ("-1", "Minus1", "Minus1"),
            ("18-25", "Column18_25", "Value18_25"),
            ("<=50K", "AtMost50K", "AtMost50K"),
            (">50K", "Above50K", "Above50K"),
            ("A+", "APlus", "APlus"),
            ("A-", "AMinus", "AMinus"),
            ("猫", "猫", "猫"),
            ("\u202e😀x\ny\u2028*/ \"&", "XY", "XY"),
            ("</summary>", "BelowSummaryAbove", "BelowSummaryAbove"),
            ("unseen", "Unseen", "UnseenValue"),
            ("input", "InputColumn", "Input"),
            ("to_string", "ToStringColumn", "ToString"),
            ("global", "Global", "Global"),
            ("system", "System", "System"),
            ("model", "Model", "Model"),
            ("a", "A__E40C292C", "A__E40C292C"),
            ("A", "A__C40BF6CC", "A__C40BF6CC"),
            (new string('猫', 60_000), new string('猫', 200), new string('猫', 200)),
        ];
        foreach (var order in new[] { cases, [.. Enumerable.Reverse(cases)] })
        {
            string[] texts = [.. order.Select(each => each.Text)];
            Type model = Compiler.Build(Table(texts, texts)).GetType("App.Model")!;
            Assert.Equal(order.Select(each => each.Column), Properties(model.GetNestedType("Input")!));
            Assert.All(order, each =>
                Assert.Equal(order.Select(other => other.Category), Enum.GetNames(model.GetNestedType(each.Column + "Category")!))
            );
        }
    }

    [Fact]
    public void A_column_may_have_the_name_of_any_member()
    {
        const BindingFlags All = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        Type model = Compiler.Build(Table(["x"], ["y"])).GetType("App.Model")!;
        string[] names =
        [
            .. model.GetNestedTypes().Append(model).Append(typeof(object))
                .SelectMany(type => type.GetMembers(All))
                .Select(member => member.Name)
                .Append("Clone")
                .Distinct(),
        ];
        Assert.Equal(names.Length, Properties(Compiler.Build(Table(names, ["y"])).GetType("App.Model+Input")!).Count());
    }

    [Theory]
    [InlineData("Model", "partial class Model { class Input; }", "Input__2")]
    [InlineData("Model", "partial class Model { const int Input = 1, Input__2 = 2; }", "Input__3")]
    [InlineData("Model", "partial class Model { static int Tolerances() => 1; }", "Tolerances__2")]
    [InlineData("Model", "partial class Model { enum XCategory { Mine } }", "XCategory__2")]
    [InlineData("Model", "class Input { public int N = 1; } partial class Model { int F(Input x) => x.N; }", "Input__2")]
    [InlineData("Model", "using static App.Model; using Lib; class C { Input x = new(); } ", "Input__2")]
    [InlineData("Input", "", "Input__2")]
    [InlineData("XCategory", "", "XCategory__2")]
    [InlineData("Model", "partial class Model { static string F(Input x) => x.Predict(); }", "Input")]
    [InlineData("Model", "using static App.Model; class C { string F(Input x) => x.Predict(); }", "Input")]
    [InlineData("Model", "class Input; partial class Other { const int Input = 1; }", "Input")]
    public void A_name_that_the_users_code_needs_is_left_to_it(string className, string source, string expected)
    {
        Assembly assembly = Compiler.Build(
            Compiler.Driver(Table(["x"], ["y"], className)),
            Compiler.Compilation("namespace App; " + source, "namespace Lib; class Input;")
        );
        Assert.NotNull(assembly.GetType($"App.{className}+{expected}"));
    }

    [Fact]
    public void Another_models_class_is_not_hidden()
    {
        ModelText other = new("other.svm", Machine.Linear(2, [1, 1]).ToText(), ("SvmClass", "Input"));
        Assembly assembly = Compiler.Build(
            Compiler.Driver(Table(["x"], ["y"]), other),
            Compiler.Compilation("namespace App; partial class Model { static string F() => Input.Instance.Engine; }")
        );
        Assert.NotNull(assembly.GetType("App.Model+Input__2"));
    }

    [Fact]
    public void Claiming_a_name_reads_no_model_again()
    {
        ModelText file = Table(["x"], ["y"]);
        GeneratorDriver driver = Compiler.Driver(file).RunGenerators(Compiler.Compilation());
        Assembly assembly = Compiler.Build(
            driver,
            Compiler.Compilation("global using static App.Model; global using Lib;", "class C : Input;", "namespace Lib; class Input;")
        );
        Assert.NotNull(assembly.GetType("App.Model+Input__2"));
        Assert.Equal(1, file.Reads);
    }

    [Theory]
    [InlineData(500, 1, null)]
    [InlineData(1, 10_000, null)]
    [InlineData(501, 1, "more than 500 columns")]
    [InlineData(2, 5_001, "more than 10,000 categories")]
    public void A_very_wide_model_says_why_it_has_no_typed_input(int columns, int categories, string? excess)
    {
        GeneratorDriver driver = Compiler.Driver(Table(Numbered(columns), Numbered(categories))).RunGenerators(Compiler.Compilation());
        Assert.Equal(excess is null, Compiler.Build(driver, Compiler.Compilation()).GetType("App.Model+Input") is not null);
        Assert.Contains(excess ?? "the pipeline is built in", driver.GetRunResult().GeneratedTrees[0].ToString());

        static string[] Numbered(int count) => [.. Enumerable.Range(0, count).Select(k => $"n{k}")];
    }

    [Fact]
    public async Task The_source_is_as_recorded()
    {
        GeneratorDriver driver = Compiler.Driver(new ModelText("loan.svm", Loan.ToText(), ("SvmClass", "Loan")));
        string source = driver.RunGenerators(Compiler.Compilation()).GetRunResult().GeneratedTrees[1].ToString();
        await Verify(source, "cs").UseDirectory("Snapshots").UseFileName("typed-input");
    }

    private static IEnumerable<string> Properties(Type type) =>
        type.GetProperties().OrderBy(property => property.MetadataToken).Select(property => property.Name);

    /// <summary>A model whose columns all have these categories.</summary>
    private static ModelText Table(string[] columns, string[] categories, string className = "Model")
    {
        ColumnEncoding encoding = ColumnEncoding.Unused with
        {
            Column = Column.Categorical(CategoryType.Text, categories, allowsUnknown: false, allowsMissing: false),
            Vectors = Machine.Sparse([.. categories.Select(_ => Array.Empty<double>())]),
        };
        SvmModel model = Machine.Linear(2, [1, 1]).ToModel();
        FeatureMap map = FeatureMap.Of([.. columns.Select(_ => encoding)], encodedCount: 1, projection: null);
        using StringWriter text = new();
        ModelFile.Write(model with { Header = model.Header with { ColumnNames = columns, Map = map } }, text);
        return new ModelText("model.svm", text.ToString(), ("SvmClass", className));
    }

    private static T Run<T>(Machine machine, string body) =>
        (T)Programs.Run(machine, $"using SaverGen; namespace App; public class Program {{ public static object Run() {{ {body} }} }}");
}
