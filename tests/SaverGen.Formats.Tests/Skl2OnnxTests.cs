using System.Text.Json;
using SaverGen.Formats.Onnx;
using SaverGen.Verification;

namespace SaverGen.Formats.Tests;

/// <summary>Graphs from the real skl2onnx, against scikit-learn and ONNX Runtime.</summary>
public class Skl2OnnxTests(Skl2OnnxTests.Converted converted) : IClassFixture<Skl2OnnxTests.Converted>
{
    [SkippableFact]
    public void Follows_each_graph_and_warns_just_where_it_contradicts_scikit_learn()
    {
        string[] names = [.. converted.Answers.Keys.Where(name => !name.StartsWith("dates", StringComparison.Ordinal))];
        Assert.Equal(31, names.Length);
        Assert.All(names, name =>
        {
            (double[][] points, string[] trained) = converted.Answers[name];
            SvmModel model = OnnxReader.Read(converted.Graph(name), name);
            string[] theirs = Run(name, points);
            if (!model.Header.Rule.LeavesDraws)
            {
                Points.AssertSameLabels(theirs, Points.Predict(model, points));
            }

            Assert.Equal(!theirs.SequenceEqual(trained), model.Header.Notes.Any(NoteText.IsWarning));
        });
    }

    [SkippableTheory]
    [InlineData("rbf")]
    [InlineData("poly")]
    [InlineData("sigmoid")]
    [InlineData("linear")]
    [InlineData("twice")]
    [InlineData("pca")]
    public void Each_label_that_a_step_changes_by_rounding_is_in_doubt(string name)
    {
        (bool Changes, bool InDoubt)[] rows = Rounding("dates-" + name);
        Assert.Contains((true, true), rows);
        Assert.DoesNotContain((true, false), rows);
    }

    [SkippableTheory]
    [InlineData("dates-centred")]
    [InlineData("svc")]
    [InlineData("calibrated")]
    public void A_scaler_that_subtracts_first_leaves_no_doubt(string name) =>
        Assert.All(Rounding(name), row => Assert.Equal((false, false), row));

    private string[] Run(string name, double[][] points)
    {
        byte[] graph = converted.Graph(name);
        return OnnxPeer.Predict(graph, global::Onnx.ModelProto.Parser.ParseFrom(graph).Graph.Output[0].Name, points);
    }

    private (bool Changes, bool InDoubt)[] Rounding(string name)
    {
        double[][] points = converted.Answers[name].Points;
        SvmVerifier verifier = SvmVerifier.From(OnnxReader.Read(converted.Graph(name), name));
        SourceRounding rounding = SourceRounding.For(verifier.Model, row => verifier.Scores(row))!;
        return
        [
            .. points.Zip(
                Run(name, points),
                (point, theirs) => (theirs != verifier.Predict(point), rounding.CouldChange(point, verifier.PredictIndex(point)))
            ),
        ];
    }

    /// <summary>What skl2onnx_cases.py writes, made once.</summary>
    public sealed class Converted : IDisposable
    {
        private readonly Scratch scratch = new();
        private readonly Lazy<Dictionary<string, ExportedModels.Answer>> answers;

        public Converted() =>
            answers = new(() =>
            {
                Python.Current.Run("tests/SaverGen.Formats.Tests/skl2onnx_cases.py", scratch.Folder).Succeeded();
                string json = File.ReadAllText(scratch.PathOf("cases.json"));
                return JsonSerializer.Deserialize<Dictionary<string, ExportedModels.Answer>>(json, JsonSerializerOptions.Web)!;
            });

        internal Dictionary<string, ExportedModels.Answer> Answers => answers.Value;

        public void Dispose() => scratch.Dispose();

        internal byte[] Graph(string name) => File.ReadAllBytes(scratch.PathOf(name + ".onnx"));
    }
}
