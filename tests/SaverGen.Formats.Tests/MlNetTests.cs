using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace SaverGen.Formats.Tests;

/// <summary>Trains with ML.NET, exports to ONNX, compiles, and compares with ML.NET's own predictions.</summary>
public class MlNetTests
{
    private const int RowCount = 300;

    private static readonly Dictionary<string, Func<MLContext, IEstimator<ITransformer>>> Pipelines = new()
    {
        ["binary"] = ml => Numbers(ml).Append(Svm(ml)),
        ["one-versus-all of text"] = ml => OneVersusAll(ml, nameof(Row.Kind)),
        ["one-versus-all of booleans"] = ml => OneVersusAll(ml, nameof(Row.Label)),
        ["one-versus-all of integers"] = ml => OneVersusAll(ml, nameof(Row.Grade)),
        ["one-versus-all of doubles"] = ml => OneVersusAll(ml, nameof(Row.Mark)),
        ["one-versus-all without calibration"] = ml => OneVersusAll(ml, nameof(Row.Kind), useProbabilities: false),
        ["categories and missing cells"] = ml =>
            ml.Transforms.Categorical.OneHotEncoding([new("Towns", "Town"), new("Counts", "Kids"), new("Owners", "Owner")])
                .Append(
                    ml.Transforms.ReplaceMissingValues("Debt", replacementMode: MissingValueReplacingEstimator.ReplacementMode.Mean)
                )
                .Append(ml.Transforms.Concatenate("Features", "Age", "Income", "Debt", "Towns", "Counts", "Owners"))
                .Append(ml.Transforms.NormalizeMeanVariance("Features", fixZero: false))
                .Append(Svm(ml)),
        ["selection"] = ml =>
            Numbers(ml)
                .Append(ml.Transforms.FeatureSelection.SelectFeaturesBasedOnMutualInformation("Features", slotsInOutput: 1))
                .Append(Svm(ml)),
        ["PCA"] = ml =>
            Numbers(ml)
                .Append(ml.Transforms.ProjectToPrincipalComponents("Components", "Features", rank: 2, seed: 1))
                .Append(ml.BinaryClassification.Trainers.LinearSvm(featureColumnName: "Components")),
    };

    public static TheoryData<string> Names => [.. Pipelines.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_compiled_export_predicts_as_ML_NET_does(string name)
    {
        var ml = new MLContext(seed: 1);
        IDataView training = ml.Data.LoadFromEnumerable(Rows(seed: 1, towns: 3));
        ITransformer trained = Pipelines[name](ml).Fit(training);
        using var scratch = new Scratch();
        using var exported = new MemoryStream();
        ml.Model.ConvertToOnnx(trained, training, exported);

        SvmModel model = ModelLoader.Read(scratch.Write("model.onnx", exported.ToArray()), null, null, false);
        SvmVerifier compiled = Compiler.Compile(scratch.Write("model.svm", Texts.Write(model)));

        // The fourth town is an unknown category. A model of one input has no names.
        Row[] rows = Rows(seed: 2, towns: 4);
        string[] columns = model.Header.ColumnNames is [] ? [nameof(Row.Age)] : model.Header.ColumnNames;
        object Value(Row row, string column) => typeof(Row).GetProperty(column)!.GetValue(row)!;
        double[] Cells(Row row) =>
            [.. columns.Select((column, place) => TableRows.CellOf(model.Header.Map.ColumnAt(place), Value(row, column)))];

        Points.AssertSameLabels(
            Predictions(trained.Transform(ml.Data.LoadFromEnumerable(rows))),
            compiled.Predict(rows.Select(Cells))
        );
    }

    [Fact]
    public void The_tool_takes_an_empty_text_cell_as_ML_NET_does()
    {
        var ml = new MLContext(seed: 1);
        IDataView training = ml.Data.LoadFromEnumerable(Rows(seed: 1, towns: 3));
        var trained = ml
            .Transforms.Categorical.OneHotEncoding("Towns", "Town")
            .Append(ml.Transforms.Concatenate("Features", "Age", "Income", "Towns"))
            .Append(ml.Transforms.NormalizeMinMax("Features"))
            .Append(Svm(ml))
            .Fit(training);
        using var scratch = new Scratch();
        using var exported = new MemoryStream();
        ml.Model.ConvertToOnnx(trained, training, exported);

        // The empty cell ends its line, and the first row has one.
        Row[] rows = [.. Rows(seed: 2, towns: 3).Select((row, place) => place % 2 == 0 ? row with { Town = "" } : row)];
        string lines = string.Concat(rows.Select(row => FormattableString.Invariant($"{row.Age},{row.Income},{row.Town}\n"))),
            model = scratch.Write("model.onnx", exported.ToArray());
        foreach (string header in new[] { "Age,Income,Town\n", "" })
        {
            Points.AssertSameLabels(
                Predictions(trained.Transform(ml.Data.LoadFromEnumerable(rows))),
                ProcessResult.Run(BuiltTool.Path, "predict", model, scratch.Write("rows.csv", header + lines)).Succeeded().Lines
            );
        }
    }

    [Fact]
    public void Its_own_zip_is_refused_with_the_call_that_exports_it()
    {
        var ml = new MLContext(seed: 1);
        IDataView training = ml.Data.LoadFromEnumerable(Rows(seed: 1, towns: 3));
        using var scratch = new Scratch();
        using var saved = new MemoryStream();
        ml.Model.Save(Pipelines["binary"](ml).Fit(training), training.Schema, saved);
        string path = scratch.Write("model.zip", saved.ToArray());

        Assert.Contains(
            "mlContext.Model.ConvertToOnnx(model, trainingData, file)",
            Assert.Throws<SvmFormatException>(() => ModelLoader.Read(path, null, null, false)).Cause,
            StringComparison.Ordinal
        );
    }

    private static Microsoft.ML.Trainers.LinearSvmTrainer Svm(MLContext ml) =>
        ml.BinaryClassification.Trainers.LinearSvm(numberOfIterations: 5);

    private static EstimatorChain<NormalizingTransformer> Numbers(MLContext ml) =>
        ml.Transforms.Concatenate("Features", "Age", "Income").Append(ml.Transforms.NormalizeMinMax("Features"));

    private static EstimatorChain<KeyToValueMappingTransformer> OneVersusAll(
        MLContext ml,
        string label,
        bool useProbabilities = true
    ) =>
        Numbers(ml)
            .Append(ml.Transforms.Conversion.MapValueToKey("Label", label))
            .Append(ml.MulticlassClassification.Trainers.OneVersusAll(Svm(ml), useProbabilities: useProbabilities))
            .Append(ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"));

    private static string[] Predictions(IDataView scored) =>
        [
            .. scored
                .Preview(maxRows: RowCount)
                .ColumnView.Last(column => column.Column.Name == "PredictedLabel")
                .Values.Select(OnnxPeer.Spell),
        ];

    private static Row[] Rows(int seed, int towns)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, RowCount).Select(_ => Next())];

        Row Next()
        {
            (float age, float income, int town) = (80 * random.NextSingle(), 1000 * random.NextSingle(), random.Next(towns));
            float debt = random.Next(10) == 0 ? float.NaN : random.NextSingle();
            int grade = age + random.Next(20) < 35 ? 0 : income + random.Next(200) < 600 ? 1 : 2;
            bool approved = age + (income / 50) + (10 * town) + random.Next(10) > 65;
            (int kids, bool owner) = (random.Next(3), random.Next(2) == 0);
            return new(age, income, debt, PipelineGraphs.Towns[town], kids, owner, approved, $"kind {grade}", 10 - grade, grade + 0.1);
        }
    }

    private sealed record Row(
        float Age,
        float Income,
        float Debt,
        string Town,
        int Kids,
        bool Owner,
        bool Label,
        string Kind,
        int Grade,
        double Mark
    );
}
