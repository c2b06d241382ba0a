using System.Globalization;
using Microsoft.ML.OnnxRuntime;

namespace SaverGen.Formats.Tests;

/// <summary>
/// Compares a model with ONNX Runtime on seeded rows of text and numbers, which are drawn without a look at the model.
/// </summary>
internal static class TableRows
{
    /// <summary>Stands in for the label of a row on which ONNX Runtime fails.</summary>
    public const string Failed = "failed";

    /// <summary>The cell that stands for a value: a category's position, -1 for any other, or the number.</summary>
    public static double CellOf(Column column, object value) =>
        value is float.NaN or long.MinValue ? double.NaN
        : column.Kind == ColumnKind.Categorical ? column.Find(Convert.ToString(value, CultureInfo.InvariantCulture)!)
        : Convert.ToDouble(value, CultureInfo.InvariantCulture);

    /// <summary>Both labels of each row that the model accepts. A draw agrees with each label in it.</summary>
    public static (string[] Expected, string[] Actual) Compare(byte[] graph, SvmModel model, int count)
    {
        using var peer = new OnnxPeer(graph);
        SvmVerifier verifier = SvmVerifier.From(model);
        var random = new Random(5);
        List<(string Expected, string Actual)> labels = [];
        for (int round = 0; round < count; round++)
        {
            // No graph uses its input "id", so that is no column.
            List<object> values = [];
            string expected = Label(peer, (input, type) =>
            {
                object value = Draw(input, type, random);
                values.AddRange(input == "id" ? [] : [value]);
                return value;
            });
            Assert.Equal(model.Header.ColumnCount, values.Count);
            double[] row = [.. values.Select((value, column) => CellOf(model.Header.Map.ColumnAt(column), value))];
            if (row.Index().All(cell => model.Header.Map.ColumnAt(cell.Index).Accepts(cell.Item)))
            {
                bool isInDraw =
                    model.Header.Rule.LeavesDraws && MostVoted(model.Header.Labels, verifier.Scores(row)).Contains(expected);
                labels.Add((expected, isInDraw ? expected : verifier.Predict(row)));
            }
        }

        return ([.. labels.Select(pair => pair.Expected)], [.. labels.Select(pair => pair.Actual)]);
    }

    private static string Label(OnnxPeer peer, Func<string, Type, object> nextCell)
    {
        try
        {
            return peer.Run("label", nextCell);
        }
        catch (OnnxRuntimeException)
        {
            return Failed;
        }
    }

    private static IEnumerable<string> MostVoted(string[] labels, double[] scores)
    {
        var pairs = labels.SelectMany((first, place) => labels.Skip(place + 1), (first, second) => (first, second));
        var votes = pairs.Zip(scores, (pair, score) => score > 0 ? pair.first : pair.second).CountBy(label => label).ToArray();
        return votes.Where(count => count.Value == votes.Max(other => other.Value)).Select(count => count.Key);
    }

    private static object Draw(string input, Type type, Random random) =>
        type == typeof(string) ? random.GetItems([.. PipelineGraphs.Towns, .. PipelineGraphs.Towns, "", "?", "oslo"], 1)[0]
        : type == typeof(long) ? (object)random.GetItems([0, 1, 1, 1, 3, 3, 2, -1, long.MinValue], 1)[0]
        : random.Next(25) == 0 ? float.NaN
        : input is "codes" or "grade" ? random.GetItems([0, 1, 1, 1, 2, 3, -1, 0.1f, 1.5f, 2.5f], 1)[0]
        : (4 * random.NextSingle()) - 2;
}
