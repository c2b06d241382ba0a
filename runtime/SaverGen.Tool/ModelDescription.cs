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
        json.WriteBoolean("draws", _header.Rule.TiesAreDraws);
        json.WriteNumber("features", _header.ColumnCount);
        json.WriteBoolean("featuresInferred", _header.Dimension == Dimension.Inferred);
        json.WriteNumber("firstIndex", _header.FirstIndex);
        json.WriteStrings("featureNames", _header.ColumnNames);
        json.WriteBoolean("scaler", !_header.Map.IsIdentity);
        json.WriteNumberOrNull("supportVectors", _supportVectors);
        json.WriteString("hash", _hash);
        json.WriteString("strategy", _strategy);
        json.WriteString("strategyReason", _reason);
        json.WriteStrings("notes", _header.Notes);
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
                        $"{Scheme}, {Show.Count(_header.ScoreCount, "score")}; "
                            + $"{(_header.Rule.TiesAreDraws ? "a tied vote is a draw" : "the first tied label wins")}",
                    ],
                    ["features", Features()],
                    ["scaler", _header.Map.IsIdentity ? "none" : "built in: data and regions are in raw units"],
                    ["support vectors", _supportVectors is int count ? Show.Integer(count) : "none: the file holds the weights"],
                    ["hash", _hash],
                    ["strategy", $"{_strategy}: {_reason}"],
                ]
            )
            .Select(line => line.TrimStart());

    private static string List(string[] items) =>
        $"{items.Length}: {string.Join(", ", items.Take(ItemsListed))}{(items.Length > ItemsListed ? ", ..." : "")}";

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
