using System.Text.Unicode;
using Google.Protobuf;
using Onnx;
using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>An ONNX graph, indexed for walking from a tensor back to what computes it.</summary>
internal sealed class OnnxGraph
{
    /// <summary>Far more than any converter writes. It bounds the recursion, and ends a cycle.</summary>
    private const int LongestPath = 200;

    /// <summary>A few operators can describe far more work than a file has bytes. This allows a few seconds of it.</summary>
    private const double MostSteps = ModelLimits.Entries;

    /// <summary>Keeps the objects that are held at once within about a gigabyte.</summary>
    private const double StepsPerObject = 8;

    private readonly Dictionary<string, OnnxNode> producers = [];
    private readonly Dictionary<string, TensorProto> constants = [];
    private readonly string fileName;
    private double steps;

    public OnnxGraph(GraphProto graph, string fileName)
    {
        this.fileName = fileName;
        Nodes = [.. graph.Node.Select(node => new OnnxNode(node, this))];
        Outputs = graph.Output;
        foreach (TensorProto tensor in graph.Initializer)
        {
            Define(constants.TryAdd(tensor.Name, tensor), tensor.Name);
        }

        // Older files list their constants among the inputs too.
        Inputs = [.. graph.Input.Where(input => !constants.ContainsKey(input.Name))];
        foreach (ValueInfoProto input in Inputs)
        {
            Define(InputPositions.TryAdd(input.Name, InputPositions.Count), input.Name);
        }

        foreach (OnnxNode node in Nodes)
        {
            foreach (string output in node.Outputs.Where(output => output.Length > 0))
            {
                Define(
                    !constants.ContainsKey(output) && !InputPositions.ContainsKey(output) && producers.TryAdd(output, node),
                    output
                );
                if (node.Operator == "Constant" && node.Attribute("value")?.T is TensorProto value)
                {
                    constants[output] = value;
                }
            }
        }
    }

    public bool IsFromSkl2Onnx { get; init; }

    public IReadOnlyList<OnnxNode> Nodes { get; }

    public IReadOnlyList<ValueInfoProto> Inputs { get; }

    public Dictionary<string, int> InputPositions { get; } = [];

    public IReadOnlyList<ValueInfoProto> Outputs { get; }

    /// <summary>The node that computes a tensor, reached <paramref name="depth"/> steps back from an output.</summary>
    public OnnxNode Producer(string tensor, int depth)
    {
        CheckPath(depth);
        return producers.GetValueOrDefault(tensor) ?? throw Error($"No operator computes the tensor {Quoting.Excerpt(tensor)}.");
    }

    /// <summary>The node that computes a tensor, if it is this operator.</summary>
    public OnnxNode? FindProducer(string tensor, string name) =>
        producers.GetValueOrDefault(tensor) is { } node && node.Operator == name ? node : null;

    /// <summary>Counts work that is about to be done, and refuses a graph that needs too much.</summary>
    public void Spend(double count)
    {
        steps += count;
        if (steps > MostSteps)
        {
            throw Error($"Working out the graph takes more than the limit of {MostSteps:N0} steps.", Fault.TooLarge);
        }
    }

    public void SpendOnObjects(double count) => Spend(count * StepsPerObject);

    /// <summary>Checks a constant that was computed from the graph's own.</summary>
    public double Finite(double value) =>
        double.IsFinite(value)
            ? value
            : throw Error($"The constants of consecutive operators combine to a number that is not finite.");

    public string Text(ByteString text) =>
        Utf8.IsValid(text.Span) ? text.ToStringUtf8() : throw Error($"A label or a category is not valid UTF-8.");

    public SparseMatrixBuilder NewMatrix() => new(cause => Error($"{cause}", Fault.TooLarge));

    public int CheckPath(int length) =>
        length <= LongestPath ? length : throw Error($"The graph has a cycle, or a path of more than {LongestPath} operators.");

    /// <summary>The node that computes another's first input, if one does.</summary>
    public OnnxNode? FirstSource(OnnxNode node) => node.Inputs is [string first, ..] ? producers.GetValueOrDefault(first) : null;

    public OnnxTensor? Constant(string tensor) =>
        constants.TryGetValue(tensor, out TensorProto? value) ? new OnnxTensor(value, this) : null;

    /// <summary>The tensors that depend on any of <paramref name="sources"/>, with the sources' own outputs.</summary>
    public HashSet<string> Downstream(IEnumerable<OnnxNode> sources)
    {
        ILookup<string, OnnxNode> consumers = Nodes
            .SelectMany(node => node.Inputs, (node, input) => (node, input))
            .ToLookup(use => use.input, use => use.node);
        HashSet<OnnxNode> reached = [.. sources];
        var pending = new Stack<OnnxNode>(reached);
        while (pending.TryPop(out OnnxNode? node))
        {
            foreach (
                OnnxNode next in node
                    .Outputs.Where(output => output.Length > 0)
                    .SelectMany(output => consumers[output])
                    .Where(reached.Add)
            )
            {
                pending.Push(next);
            }
        }

        return [.. reached.SelectMany(node => node.Outputs)];
    }

    public SvmFormatException Error(FormattableString cause, Fault fault = Fault.Malformed) =>
        new(fileName, 0, FormattableString.Invariant(cause), fault);

    private void Define(bool isNew, string tensor)
    {
        if (!isNew)
        {
            throw Error($"The tensor {Quoting.Excerpt(tensor)} is defined twice.");
        }
    }
}
