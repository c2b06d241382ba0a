using System.Text.Json;

namespace SaverGen.Formats.Tests;

public class ScikitLearnTests(ExportedModels exported) : IClassFixture<ExportedModels>
{
    private const string Exporter = "build/savergen_export.py";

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

        Assert.Equal(26, exported.All.Tables.Count);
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

    private SvmModel Read(string name) => ModelFile.Read(exported.PathOf(name + ".svm"), null, null, false);
}
