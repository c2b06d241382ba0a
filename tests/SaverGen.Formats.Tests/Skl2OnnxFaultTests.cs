using SaverGen.Formats.Onnx;
using static SaverGen.Formats.Tests.PipelineGraphs;

namespace SaverGen.Formats.Tests;

/// <summary>The warnings about skl2onnx's mistakes, on graphs that need no Python. <see cref="Skl2OnnxTests"/> has its own.</summary>
public class Skl2OnnxFaultTests
{
    private static readonly Dictionary<string, Func<SklearnGraph, GraphBuilder>> Wrong = new()
    {
        ["raw_scores=True"] = g => g.End(g.OneVsRest(Numbers(g), 3, x => g.Svc(x, 4, rawScores: false))),
        ["sign of an SVC's score"] = g => g.End(g.Calibrated(2, g.Svc(Numbers(g), 4, rawScores: false).Scores)),
        ["at 0.5 instead of 0"] = g =>
        {
            string score = g.Select(g.LinearSvc(Numbers(g), 4).Scores, 1);
            return g.End(g.Op("ArgMax", g.Concat(g.Op("Sub", $"{g.Floats(1)} {score}"), score), ("axis", 1)));
        },
        ["dropped the threshold"] = g => g.End(g.Svc(Numbers(g), 4).Label).Node("Identity", "label", "label_tuned"),
    };

    public static TheoryData<string> Mistakes => [.. Wrong.Keys];

    [Theory]
    [MemberData(nameof(Mistakes))]
    public void Warns_with_the_mistake_and_its_cure(string words)
    {
        GraphBuilder graph = Wrong[words](new SklearnGraph());
        Assert.Contains(words, Assert.Single(Warnings(graph)), StringComparison.Ordinal);

        graph.Producer = "another converter";
        Assert.Empty(Warnings(graph));
    }

    [Fact]
    public void Does_not_warn_of_a_sound_graph() => Assert.All(Supported.Keys, name => Assert.Empty(Warnings(Build(name))));

    private static IEnumerable<string> Warnings(GraphBuilder graph) =>
        OnnxReader.Read(graph.Build(), "m").Header.Notes.Where(NoteText.IsWarning);
}
