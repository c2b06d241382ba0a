using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;
using Onnx;
using SaverGen.Formats.Onnx;

namespace SaverGen.Formats.Tests;

public class OnnxFuzzTests
{
    private static readonly GraphBuilder[] Pipelines = [.. PipelineGraphs.Supported.Keys.Select(PipelineGraphs.Build)],
        All = [.. Graphs.Supported.Values.Select(graph => graph()), .. Pipelines];

    private static readonly string[] Operators =
    [
        .. All.SelectMany(graph => graph.Graph.Node, (_, node) => node.OpType)
            .Concat(["Gemm", "Transpose", "GatherElements"])
            .Distinct(),
    ];

    [Fact]
    public void A_mutated_model_loads_or_gives_our_own_error()
    {
        var random = new Random(11);
        int loaded = 0,
            rounds = 0;
        foreach (byte[] original in All.Select(graph => graph.Build()))
        {
            for (int round = 0; round < 150; round++, rounds++)
            {
                byte[] bytes = round % 2 == 0 ? MutateBytes(original, random) : MutateGraph(original, random);
                loaded += Invariants.LoadsOrRefuses(() => OnnxReader.Read(bytes, "m"), () => Convert.ToBase64String(bytes)) ? 1 : 0;
            }
        }

        Assert.InRange(loaded, rounds / 50, rounds / 2);
    }

    /// <summary>A graph that is nearly a known one is where the reader could take it for what it is not.</summary>
    [Fact]
    public void A_rewired_model_is_refused_or_predicts_as_ONNX_Runtime_does()
    {
        var random = new Random(12);
        int compared = 0;
        foreach (byte[] original in Pipelines.Select(graph => graph.Build()))
        {
            // The rows are drawn for the original's columns.
            ModelHeader header = OnnxReader.Read(original, "m").Header;
            for (int round = 0; round < 60; round++)
            {
                byte[] bytes = Rewire(original, random, out string change);
                SvmModel? model = null;
                if (
                    Invariants.LoadsOrRefuses(() => model = OnnxReader.Read(bytes, "m"), () => change)
                    && model!.Header.ColumnCount == header.ColumnCount
                    && model.Header.ColumnNames.SequenceEqual(header.ColumnNames)
                    && Record.Exception(() => new OnnxPeer(bytes).Dispose()) is not OnnxRuntimeException
                )
                {
                    (string[] expected, string[] actual) = TableRows.Compare(bytes, model, 30);

                    // ONNX Runtime finds some wrong types and shapes only when it runs the graph.
                    bool agrees = expected
                        .Zip(actual)
                        .All(labels => labels.First == labels.Second || labels.First == TableRows.Failed);
                    Assert.True(agrees, $"{change}\n{Convert.ToBase64String(bytes)}");
                    compared += expected.Any(label => label != TableRows.Failed) ? 1 : 0;
                }
            }
        }

        Assert.True(compared > 100, $"Only {compared} graphs were compared.");
    }

    /// <summary>Changes what a graph computes, in ways that often leave it valid.</summary>
    private static byte[] Rewire(byte[] original, Random random, out string change)
    {
        ModelProto model = ModelProto.Parser.ParseFrom(original);
        string[][] alike = [["Add", "Sub", "Mul", "Div"], ["Neg", "Abs", "Exp", "Sigmoid", "Reciprocal", "Identity"]];
        int place = random.Next(model.Graph.Node.Count);
        NodeProto node = model.Graph.Node[place];
        change = $"{node.OpType} of {node.Input} became ";
        if (random.Next(2) == 0 && Array.Find(alike, family => family.Contains(node.OpType)) is { } others)
        {
            node.OpType = others[random.Next(others.Length)];
        }
        else if (random.Next(2) == 0 || place == 0)
        {
            (node.Input[0], node.Input[^1]) = (node.Input[^1], node.Input[0]);
        }
        else
        {
            node.Input[random.Next(node.Input.Count)] = model.Graph.Node[Math.Max(place - random.Next(2, 6), 0)].Output[0];
        }

        change += $"{node.OpType} of {node.Input}";
        return model.ToByteArray();
    }

    private static byte[] MutateBytes(byte[] original, Random random)
    {
        byte[] bytes = random.Next(10) == 0 ? original[..random.Next(1, original.Length)] : [.. original];
        bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        return bytes;
    }

    /// <summary>Most changed bytes only break the encoding. These changes keep it, and break the graph.</summary>
    private static byte[] MutateGraph(byte[] original, Random random)
    {
        ModelProto model = ModelProto.Parser.ParseFrom(original);
        GraphProto graph = model.Graph;
        long[] integers = [0, 1, -1, 2, 5, 9, int.MaxValue, long.MaxValue, long.MinValue];
        NodeProto node = Any(graph.Node);
        AttributeProto attribute = node.Attribute.Count > 0 ? Any(node.Attribute) : new();
        TensorProto constant = graph.Initializer.Count > 0 ? Any(graph.Initializer) : new();
        Action[] changes =
        [
            () => node.OpType = Any(Operators),
            () => node.Input[random.Next(node.Input.Count)] = Any(Any(graph.Node).Output),
            () => node.Input.RemoveAt(random.Next(node.Input.Count)),
            () => node.Output.RemoveAt(random.Next(node.Output.Count)),
            () => node.Attribute.Remove(attribute),
            () => Edit(attribute.Floats, Any([0, -1, float.MaxValue, float.NaN])),
            () => Edit(attribute.Ints, attribute.I = Any(integers)),
            () => Edit(attribute.Strings, ByteString.CopyFromUtf8(Any(["", "1", "Oslo"]))),
            () => constant.RawData = ByteString.CopyFrom(BitConverter.GetBytes(Any([0, -1, 1, 0.5f, 3, float.MaxValue]))),
            () => Any(graph.Input).Type.TensorType.ElemType = random.Next(13),
            () => Edit(constant.Dims, Any(integers)),
            () => Edit(constant.Int64Data, Any(integers)),
            () => Edit(Any(graph.Input).Type.TensorType.Shape.Dim, new() { DimValue = Any(integers) }),
            () => Any(graph.Output).Type = null,
        ];
        Any(changes)();
        return model.ToByteArray();

        T Any<T>(IList<T> items) => items[random.Next(items.Count)];

        void Edit<T>(IList<T> items, T value)
        {
            int place = random.Next(items.Count),
                kind = random.Next(3);
            if (kind != 0 && items.Count > 0)
            {
                items.RemoveAt(place);
            }

            if (kind != 1)
            {
                items.Insert(place, value);
            }
        }
    }
}
