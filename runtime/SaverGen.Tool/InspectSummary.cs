using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;

namespace SaverGen.Tool;

/// <summary>What <c>inspect</c> says about a model.</summary>
internal sealed class InspectSummary(ModelDescription model) : ISummary
{
    private const int ItemsListed = 20;

    private readonly (string Engine, string Reason) _strategy = model.ChooseStrategy();

    /// <summary>Without names or a map there is nothing to say of a column, and there may be millions.</summary>
    private IEnumerable<int> ListedColumns =>
        Enumerable.Range(0, model is { Preprocesses: false, ColumnNames.Count: 0 } ? 0 : model.ColumnCount);

    private string SupportVectors => model.SupportVectorCount is int count ? Show.Integer(count) : "none: the file holds the weights";

    private int ScoreCount => model.IsOneVsRest ? model.Labels.Count : model.Labels.Count * (model.Labels.Count - 1) / 2;

    private string Ties =>
        Scheme == "binary" ? $"a score of 0 gives {model.Labels[model.ZeroGoesToFirst ? 0 : 1]}"
        : model.Ties == TieRule.Draw ? "a tied vote is a draw"
        : model.Ties == TieRule.MostConfident ? "the most confident tied label wins"
        : "the first tied label wins";

    private string Scheme =>
        model.IsOneVsRest ? "one-vs-rest"
        : model.Labels.Count == 2 ? "binary"
        : "one-vs-one";

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("format", model.Format);
        json.WriteString("kernel", model.Kernel.ToString().ToLowerInvariant());
        json.WriteNumberOrNull("gamma", model.Gamma);
        json.WriteNumberOrNull("coef0", model.Coef0);
        json.WriteNumberOrNull("degree", model.Degree);
        json.WriteStrings("labels", model.Labels);
        json.WriteString("scheme", Scheme);
        json.WriteBoolean("draws", model.Ties == TieRule.Draw);
        json.WriteNumber("features", model.ColumnCount);
        json.WriteBoolean("featuresInferred", model.IsColumnCountInferred);
        json.WriteNumber("firstIndex", model.FirstIndex);
        json.WriteStrings("featureNames", model.ColumnNames);
        json.WriteNumber("svmFeatures", model.SvmFeatureCount);
        json.WriteBoolean("projection", model.Preprocessing == Preprocessing.Projection);
        json.WriteStartArray("columns");
        foreach (int column in ListedColumns)
        {
            WriteColumn(json, column);
        }

        json.WriteEndArray();
        json.WriteBoolean("scaler", model.Preprocesses);
        json.WriteNumberOrNull("supportVectors", model.SupportVectorCount);
        json.WriteString("hash", model.Hash);
        json.WriteString("strategy", _strategy.Engine);
        json.WriteString("strategyReason", _strategy.Reason);
        json.WriteNotes(model.Notes);
    }

    public IEnumerable<string> Lines() =>
        TextTable
            .Lines(
                "ll",
                [
                    ["format", model.Format],
                    ["kernel", Names.OfKernel(model)],
                    ["labels", List(model.Labels)],
                    [
                        "decision",
                        $"{Scheme}, {Show.Count(ScoreCount, "score")}; {Ties}",
                    ],
                    ["features", Features()],
                    .. MapRows(),
                    ["support vectors", SupportVectors],
                    ["hash", model.Hash],
                    ["strategy", $"{_strategy.Engine}: {_strategy.Reason}"],
                ]
            )
            .Select(line => line.TrimStart());

    private static string? NameOf(Type? categories) =>
        categories is null ? null
        : categories == typeof(string) ? "text"
        : categories == typeof(bool) ? "boolean"
        : "number";

    private static string List(IReadOnlyList<string> items) =>
        $"{items.Count}: {string.Join(", ", items.Take(ItemsListed))}{(items.Count > ItemsListed ? ", ..." : "")}";

    private static string Describe(ColumnInfo column) =>
        column.Kind == ColumnKind.Unused
            ? "unused"
            : (column.Kind == ColumnKind.Numeric ? "numeric" : "categories, " + List(column.Categories))
                + (column.Unit is double unit ? $"; a scaled unit is {Show.Rounded(unit)}" : "")
                + (column.AllowsUnknown ? "; may be unknown" : "")
                + (column.AllowsMissing ? "; may be missing" : "");

    private IEnumerable<string[]> MapRows() =>
        !model.IsPipeline
            ? [["scaler", !model.Preprocesses ? "none" : "built in: data and regions are in raw units"]]
            :
            [
                [
                    "pipeline",
                    "built in: data and regions are in raw columns, which "
                        + $"{(model.Preprocessing == Preprocessing.Projection ? "are projected onto" : "become")} "
                        + $"the SVM's {Show.Count(model.SvmFeatureCount, "feature")}",
                ],
                .. ListedColumns.Select<int, string[]>(j =>
                    ["column", $"{model.NameOf(j)}: {Describe(model.Columns[j])}"]
                ),
            ];

    private void WriteColumn(Utf8JsonWriter json, int index)
    {
        ColumnInfo column = model.Columns[index];
        json.WriteStartObject();
        json.WriteString("name", column.Name);
        json.WriteString("kind", column.Kind.ToString().ToLowerInvariant());
        json.WriteNumberOrNull("unit", column.Unit);
        json.WriteString("categoryType", NameOf(column.CategoryType));
        json.WriteStrings("categories", column.Categories);
        json.WriteBoolean("allowsUnknown", column.AllowsUnknown);
        json.WriteBoolean("allowsMissing", column.AllowsMissing);
        json.WriteEndObject();
    }

    private string Features() =>
        model.ColumnNames.Count > 0
            ? List(model.ColumnNames)
            : $"{model.ColumnCount}, indexed from {model.FirstIndex}"
                + (
                    model.IsColumnCountInferred
                        ? "; inferred from the support vectors, so pass --features if there are more"
                        : ""
                );
}
