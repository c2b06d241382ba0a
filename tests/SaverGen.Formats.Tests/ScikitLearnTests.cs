using System.Text.Json;

namespace SaverGen.Formats.Tests;

public sealed class ScikitLearnOnPathTests(ExportedModels.OnPath exported)
    : ScikitLearnTests(exported, tables: 34),
        IClassFixture<ExportedModels.OnPath>;

public sealed class ScikitLearnCurrentTests(ExportedModels.Current exported)
    : ScikitLearnTests(exported, tables: 46),
        IClassFixture<ExportedModels.Current>
{
    [SkippableTheory]
    [InlineData("fewer-classes", "it has 3 classes, and its classifier 2")]
    [InlineData("whitened-noise", "lower n_components")]
    public void Refuses_what_only_a_current_release_fits(string name, string cause) => Refuses_and_writes_nothing(name, cause);

    [SkippableFact]
    public void Warns_just_where_the_steps_round_badly() =>
        Assert.Equal(
            ["rounded"],
            Exported.All.Tables.Keys.Append("rounded").Where(name => Read(name).Header.Notes.Any(NoteText.IsWarning))
        );
}

public abstract class ScikitLearnTests(ExportedModels exported, int tables)
{
    private const string Exporter = "build/savergen_export.py";

    protected ExportedModels Exported => exported;

    [SkippableFact]
    public void Each_exported_model_predicts_as_scikit_learn_does_when_loaded() => AssertAllAgree(path => SvmVerifier.Load(path));

    [SkippableFact]
    public void Each_exported_model_predicts_as_scikit_learn_does_when_compiled() => AssertAllAgree(path => Compiler.Compile(path));

    [SkippableTheory]
    [InlineData("break_ties", "break_ties=True")]
    [InlineData("callable", "callable kernel")]
    [InlineData("precomputed", "precomputed kernel")]
    [InlineData("clip", "clip=True")]
    [InlineData("normalizer", "Normalizer cannot be exported")]
    [InlineData("marker", "Mark missing cells with NaN")]
    [InlineData("scaled-codes", "Encode the raw columns")]
    [InlineData("ensemble", "ensemble=False")]
    [InlineData("isotonic", "isotonic calibration")]
    [InlineData("votes", "counts of votes")]
    [InlineData("gammas", "Give gamma as a number")]
    [InlineData("changed-step", "features differ")]
    [InlineData("changed-label", "labels differ")]
    [InlineData("regression", "SVR cannot be exported")]
    [InlineData("subclass", "Mine cannot be exported")]
    [InlineData("unfitted", "has not been fitted")]
    [InlineData("multilabel", "multilabel")]
    [InlineData("changed", "scores differ")]
    [InlineData("twice", "another calibration")]
    [InlineData("dates", "Convert its column to text")]
    [InlineData("shifted-kernel", "labels differ")]
    [InlineData("shifted-rbf", "labels differ")]
    [InlineData("shifted-weights", "labels differ")]
    [InlineData("rows-column", "no column 'pay'")]
    [InlineData("rows-shape", "the shape (4, 2)")]
    [InlineData("rows-category", "unknown categories ['new']")]
    [InlineData("rows-label", "predict on row 281")]
    public void Refuses_and_writes_nothing(string name, string cause)
    {
        Assert.Contains(cause, exported.All.Refusals[name], StringComparison.Ordinal);
        Assert.False(File.Exists(exported.PathOf(name + ".refused")));
    }

    [SkippableFact]
    public void Says_which_labels_are_numbers_and_that_probabilities_are_left_out()
    {
        Assert.Equal(
            [true, true, false, false],
            new[] { "nu-2", "floats", "words", "truth" }.Select(name => Read(name).Header.NumericLabels)
        );
        Assert.Contains("predict_proba", Assert.Single(Read("probability-4").Header.Notes), StringComparison.Ordinal);
        Assert.Empty(Read("nu-4").Header.Notes);
    }

    [SkippableFact]
    public void Records_what_each_column_holds()
    {
        FeatureMap map = Read("ignored").Header.Map;
        Assert.Equal(
            [ColumnKind.Unused, ColumnKind.Numeric, ColumnKind.Categorical],
            Enumerable.Range(0, 3).Select(j => map.ColumnAt(j).Kind)
        );
        Assert.Equal((CategoryType.Number, CategoryType.Boolean), (map.ColumnAt(4).CategoryType, map.ColumnAt(5).CategoryType));
        Assert.InRange(Read("partly-projected").Header.Map.UnitOf(3)!.Value, 800, 1000);
        Assert.False(Read("one-hot").Header.Map.ColumnAt(2) is { AllowsUnknown: true } or { AllowsMissing: true });
        Assert.False(Read("two-branches").Header.Map.ColumnAt(4).AllowsUnknown);
        Assert.StartsWith("savergen-model 1", File.ReadAllText(exported.PathOf("scalers.svm")), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_command_exports_a_saved_model()
    {
        const string Name = "rbf-4-dense-standard";
        exported
            .RunPython(
                Exporter,
                exported.PathOf(Name + ".joblib"),
                exported.PathOf("command.svm"),
                "--feature-names",
                "a,b,c,d,e f",
                "--zero-based"
            )
            .Succeeded();

        SvmModel expected = Read(Name);
        expected = expected with { Header = expected.Header with { ColumnNames = ["a", "b", "c", "d", "e f"], FirstIndex = 0 } };
        Assert.Equal(Texts.Write(expected), Texts.Write(Read("command")));
    }

    [SkippableTheory]
    [InlineData("ignored")]
    [InlineData("single-categories")]
    public void The_command_checks_the_rows_of_a_file_and_leaves_it_alone(string name)
    {
        (string model, string rows) = (exported.PathOf(name + ".joblib"), exported.PathOf(name + ".csv"));
        exported.RunPython(Exporter, model, exported.PathOf("checked.svm"), "--rows", rows).Succeeded();
        Assert.Equal(Texts.Write(Read(name)), Texts.Write(Read("checked")));
        Assert.Contains("would overwrite", exported.RunPython(Exporter, model, rows, "--rows", rows).Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void The_command_reports_a_file_that_is_no_pickle()
    {
        ProcessResult result = exported.RunPython(Exporter, exported.PathOf("cases.json"), exported.PathOf("nothing.svm"));

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith(exported.PathOf("cases.json") + ": cannot be loaded", result.Error, StringComparison.Ordinal);
    }

    private void AssertAllAgree(Func<string, SvmVerifier> open)
    {
        Assert.Equal(97, exported.All.Answers.Count);
        Assert.All(exported.All.Answers.Keys, name =>
        {
            ExportedModels.Answer answer = exported.All.Answers[name];
            Points.AssertSameLabels(answer.Labels, open(exported.PathOf(name + ".svm")).Predict(answer.Points));
        });

        Assert.Equal(tables, exported.All.Tables.Count);
        Assert.All(exported.All.Tables.Keys, name =>
        {
            SvmVerifier verifier = open(exported.PathOf(name + ".svm"));
            ExportedModels.Table table = exported.All.Tables[name];
            Points.AssertSameLabels(
                table.Labels,
                verifier.Predict(
                    table.Rows.Select(row => verifier.Columns.Row([.. row.Select(cell => (cell.Key, ValueOf(cell.Value)))]))
                )
            );
        });

        static object? ValueOf(JsonElement cell) =>
            cell.ValueKind switch
            {
                JsonValueKind.Null => null,
                JsonValueKind.Number => cell.GetDouble(),
                JsonValueKind.String => cell.GetString(),
                _ => cell.GetBoolean(),
            };
    }

    private protected SvmModel Read(string name) => ModelFile.Read(exported.PathOf(name + ".svm"), null, null, false);
}
