using Onnx;
using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>One operator of a graph, with checked access to its inputs and attributes.</summary>
internal sealed class OnnxNode(NodeProto node, OnnxGraph graph)
{
    /// <summary>Its type, behind its domain if that is not a standard one, where the same name may mean anything.</summary>
    public string Operator { get; } = node.Domain is "" or "ai.onnx" or "ai.onnx.ml" ? node.OpType : $"{node.Domain}.{node.OpType}";

    public OnnxGraph Graph => graph;

    public IReadOnlyList<string> Inputs => node.Input;

    public IReadOnlyList<string> Outputs => node.Output;

    public string Input(int position) => position < Inputs.Count ? Inputs[position] : throw Error($"lacks input {position + 1}.");

    /// <summary>Whether an optional input is given.</summary>
    public bool HasInput(int position) => position < Inputs.Count && Inputs[position].Length > 0;

    public OnnxTensor ConstantInput(int position) => Constant(Input(position));

    public OnnxTensor Constant(string input) =>
        graph.Constant(input)
        ?? throw Refuse($"takes a computed tensor where only a constant can be verified.", Advice.ExportLaterSteps);

    /// <summary>Splits the two inputs of a commutative operator into the computed one and the constant.</summary>
    public (string Computed, OnnxTensor Constant) Operands() =>
        graph.Constant(Input(0)) is OnnxTensor first ? (Input(1), first) : (Input(0), ConstantInput(1));

    public AttributeProto? Attribute(string name) =>
        node.Attribute.Where(attribute => attribute.Name == name).ToArray() switch
        {
            [] => null,
            [AttributeProto only] => only,
            _ => throw Error($"has the attribute '{name}' twice."),
        };

    public long Integer(string name, long fallback) => Attribute(name)?.I ?? fallback;

    public long[] Integers(string name) => [.. Attribute(name)?.Ints ?? []];

    /// <summary>A list that earlier versions of the operator hold in an attribute, and later ones in an input.</summary>
    public long[] IntegersOrInput(string name, int position) =>
        HasInput(position) ? ConstantInput(position).Integers() : Integers(name);

    /// <summary>The axis of a <c>ReduceSum</c> that sums along just one, and keeps it.</summary>
    public long? SummedAxis() => IntegersOrInput("axes", 1) is [long axis] && Integer("keepdims", 1) == 1 ? axis : null;

    public string Word(string name, string fallback) => Attribute(name)?.S.ToStringUtf8() ?? fallback;

    public IReadOnlyList<float> Floats(string name)
    {
        IReadOnlyList<float> values = Attribute(name)?.Floats ?? [];
        return values.All(float.IsFinite) ? values : throw Error($"has a value in '{name}' that is not a finite number.");
    }

    /// <summary>The labels in whichever of the attributes is present, whether strings, integers or floats.</summary>
    public OnnxLabel[] Labels(params string[] names) =>
        names
            .Select(name =>
                Attribute(name) switch
                {
                    { Strings.Count: > 0 } list => [.. list.Strings.Select(text => OnnxLabel.Of(text, graph))],
                    { Ints.Count: > 0 } list => [.. list.Ints.Select(OnnxLabel.Of)],
                    _ => Floats(name).Select(OnnxLabel.Of).ToArray(),
                }
            )
            .FirstOrDefault(labels => labels.Length > 0)
        ?? [];

    public void RequireLength(string name, int length, long expected)
    {
        if (length != expected)
        {
            throw Error($"has {length} values in '{name}', but its other attributes call for {expected}.");
        }
    }

    /// <summary>Says why a sound operator cannot be verified, and what to export instead.</summary>
    public SvmFormatException Refuse(FormattableString predicate, string advice) =>
        Error($"{FormattableString.Invariant(predicate)} {advice}", Fault.Unsupported);

    /// <summary>An error whose <paramref name="predicate"/> continues "The ... operator".</summary>
    public SvmFormatException Error(FormattableString predicate, Fault fault = Fault.Malformed) =>
        graph.Error($"The {Quoting.Excerpt(Operator)} operator {FormattableString.Invariant(predicate)}", fault);
}
