using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Models;

namespace SaverGen.Tool;

/// <summary>What <c>inspect</c> says about a model.</summary>
internal sealed class ModelDescription : ISummary
{
    private const int ItemsListed = 20;

    private readonly ModelHeader _header;
    private readonly int? _supportVectors;
    private readonly string _hash,
        _strategy,
        _reason;

    public ModelDescription(SvmModel model)
    {
        PreparedModel prepared = PreparedModel.From(model);
        (_header, _hash) = (model.Header, prepared.Hash);
        _supportVectors = model.VectorsAreWeights ? null : model.Vectors.RowCount;
        var (strategy, reason) = StrategyPlanner.Choose(prepared);
        (_strategy, _reason) = (strategy.ToString().ToLowerInvariant(), reason);
    }

    /// <summary>Without names or a map there is nothing to say of a column, and there may be millions.</summary>
    private IEnumerable<int> ListedColumns =>
        Enumerable.Range(0, _header is { Map.IsIdentity: true, ColumnNames: [] } ? 0 : _header.ColumnCount);

    private string Ties =>
        Scheme == "binary" ? $"a score of 0 gives {_header.Labels[_header.Rule.ZeroGoesToFirst ? 0 : 1]}"
        : _header.Rule.LeavesDraws ? "a tied vote is a draw"
        : _header.Rule.ConfidenceBreaksDraws ? "the most confident tied label wins"
        : "the first tied label wins";

    private string Scheme =>
        _header.Rule.Scheme == Models.Scheme.OneVsRest ? "one-vs-rest"
        : _header.Labels.Length == 2 ? "binary"
        : "one-vs-one";

    public void WriteJson(Utf8JsonWriter json)
    {
        Kernel kernel = _header.Kernel;
        json.WriteString("format", _header.Format);
        json.WriteString("kernel", kernel.Kind.ToString().ToLowerInvariant());
        json.WriteNumberOrNull("gamma", kernel.Kind == KernelKind.Linear ? null : kernel.Gamma);
        json.WriteNumberOrNull("coef0", kernel.Kind is KernelKind.Polynomial or KernelKind.Sigmoid ? kernel.Coef0 : null);
        json.WriteNumberOrNull("degree", kernel.Kind == KernelKind.Polynomial ? kernel.Degree : null);
        json.WriteStrings("labels", _header.Labels);
        json.WriteString("scheme", Scheme);
        json.WriteBoolean("draws", _header.Rule.LeavesDraws);
        json.WriteNumber("features", _header.ColumnCount);
        json.WriteBoolean("featuresInferred", _header.Dimension == Dimension.Inferred);
        json.WriteNumber("firstIndex", _header.FirstIndex);
        json.WriteStrings("featureNames", _header.ColumnNames);
        json.WriteNumber("svmFeatures", _header.FeatureCount);
        json.WriteBoolean("projection", _header.Map.HasProjection);
        json.WriteStartArray("columns");
        foreach (int column in ListedColumns)
        {
            WriteColumn(json, column);
        }

        json.WriteEndArray();
        json.WriteBoolean("scaler", !_header.Map.IsIdentity);
        json.WriteNumberOrNull("supportVectors", _supportVectors);
        json.WriteString("hash", _hash);
        json.WriteString("strategy", _strategy);
        json.WriteString("strategyReason", _reason);
        json.WriteNotes(ModelNote.Of(_header));
    }

    public IEnumerable<string> Lines() =>
        TextTable
            .Lines(
                "ll",
                [
                    ["format", _header.Format],
                    ["kernel", Names.Of(_header.Kernel)],
                    ["labels", List(_header.Labels)],
                    [
                        "decision",
                        $"{Scheme}, {Show.Count(_header.ScoreCount, "score")}; {Ties}",
                    ],
                    ["features", Features()],
                    .. MapRows(),
                    ["support vectors", _supportVectors is int count ? Show.Integer(count) : "none: the file holds the weights"],
                    ["hash", _hash],
                    ["strategy", $"{_strategy}: {_reason}"],
                ]
            )
            .Select(line => line.TrimStart());

    private static string List(IReadOnlyList<string> items) =>
        $"{items.Count}: {string.Join(", ", items.Take(ItemsListed))}{(items.Count > ItemsListed ? ", ..." : "")}";

    private static string Describe(Column column) =>
        column.Kind == ColumnKind.Unused
            ? "unused"
            : (column.Kind == ColumnKind.Numeric ? "numeric" : "categories, " + List(column.Categories))
                + (column.Unit is double unit ? $"; a scaled unit is {Show.Rounded(unit)}" : "")
                + (column.AllowsUnknown ? "; may be unknown" : "")
                + (column.AllowsMissing ? "; may be missing" : "");

    private IEnumerable<string[]> MapRows() =>
        _header.Map.IsColumnwise
            ? [["scaler", _header.Map.IsIdentity ? "none" : "built in: data and regions are in raw units"]]
            :
            [
                [
                    "pipeline",
                    "built in: data and regions are in raw columns, which "
                        + $"{(_header.Map.HasProjection ? "are projected onto" : "become")} "
                        + $"the SVM's {Show.Count(_header.FeatureCount, "feature")}",
                ],
                .. ListedColumns.Select<int, string[]>(j =>
                    ["column", $"{ColumnName.Of(_header, j)}: {Describe(_header.Map.ColumnAt(j))}"]
                ),
            ];

    private void WriteColumn(Utf8JsonWriter json, int index)
    {
        Column column = _header.Map.ColumnAt(index);
        json.WriteStartObject();
        json.WriteString("name", _header.ColumnNames.ElementAtOrDefault(index));
        json.WriteString("kind", column.Kind.ToString().ToLowerInvariant());
        json.WriteNumberOrNull("unit", column.Unit);
        json.WriteString(
            "categoryType",
            column.Kind == ColumnKind.Categorical ? column.CategoryType.ToString().ToLowerInvariant() : null
        );
        json.WriteStrings("categories", column.Categories);
        json.WriteBoolean("allowsUnknown", column.AllowsUnknown);
        json.WriteBoolean("allowsMissing", column.AllowsMissing);
        json.WriteEndObject();
    }

    private string Features() =>
        _header.ColumnNames.Length > 0
            ? List(_header.ColumnNames)
            : $"{_header.ColumnCount}, indexed from {_header.FirstIndex}"
                + (
                    _header.Dimension == Dimension.Inferred
                        ? "; inferred from the support vectors, so pass --features if there are more"
                        : ""
                );
}
