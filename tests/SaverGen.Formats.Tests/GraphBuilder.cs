using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

/// <summary>Builds small ONNX models. Lists of tensors are written as one string, with spaces between the names.</summary>
internal sealed class GraphBuilder
{
    private static readonly string[] MachineLearning =
    [
        "SVMClassifier",
        "SVMRegressor",
        "LinearClassifier",
        "LinearRegressor",
        "Scaler",
        "Normalizer",
        "ZipMap",
        "LabelEncoder",
        "ArrayFeatureExtractor",
        "FeatureVectorizer",
        "Binarizer",
        "Imputer",
        "OneHotEncoder",
    ];

    public GraphProto Graph { get; } = new() { Name = "test" };

    public int Opset { get; init; } = 12;

    public string Producer { get; set; } = "";

    /// <summary>A negative length is left open.</summary>
    public GraphBuilder Input(string name, DataType type, params long[] shape)
    {
        ValueInfoProto input = Tensor(name, type);
        input.Type.TensorType.Shape = new()
        {
            Dim = { shape.Select(length => length < 0 ? new TensorShapeProto.Types.Dimension() : new() { DimValue = length }) },
        };
        Graph.Input.Add(input);
        return this;
    }

    public GraphBuilder Output(string name, DataType type)
    {
        Graph.Output.Add(Tensor(name, type));
        return this;
    }

    /// <summary>Floats and 32-bit integers are stored as raw bytes and the others as lists, so that both forms are read.</summary>
    public GraphBuilder Constant(string name, Array values, params long[] shape)
    {
        byte[] raw = new byte[values.Length * 4];
        if (values is float[] or int[])
        {
            Buffer.BlockCopy(values, 0, raw, 0, raw.Length);
        }

        TensorProto tensor = values switch
        {
            float[] => new() { DataType = (int)DataType.Float, RawData = ByteString.CopyFrom(raw) },
            int[] => new() { DataType = (int)DataType.Int32, RawData = ByteString.CopyFrom(raw) },
            double[] doubles => new() { DataType = (int)DataType.Double, DoubleData = { doubles } },
            long[] longs => new() { DataType = (int)DataType.Int64, Int64Data = { longs } },
            _ => new() { DataType = (int)DataType.String, StringData = { values.Cast<string>().Select(ByteString.CopyFromUtf8) } },
        };
        tensor.Name = name;
        tensor.Dims.Add(shape.Length > 0 ? shape : [values.Length]);
        Graph.Initializer.Add(tensor);
        return this;
    }

    public GraphBuilder Node(string type, string inputs, string outputs, params (string Name, object Value)[] attributes)
    {
        Graph.Node.Add(
            new NodeProto
            {
                OpType = type,
                Domain = MachineLearning.Contains(type) ? "ai.onnx.ml" : "",
                Input = { inputs.Split(' ') },
                Output = { outputs.Split(' ') },
                Attribute = { attributes.Select(attribute => Attribute(attribute.Name, attribute.Value)) },
            }
        );
        return this;
    }

    /// <summary>Sets an attribute of the first operator of a type, or removes it if the value is null.</summary>
    public GraphBuilder Set(string type, string name, object? value)
    {
        NodeProto node = Graph.Node.First(node => node.OpType == type);
        AttributeProto[] kept = [.. node.Attribute.Where(attribute => attribute.Name != name)];
        node.Attribute.Clear();
        node.Attribute.Add(value is null ? kept : [.. kept, Attribute(name, value)]);
        return this;
    }

    public byte[] Build() =>
        new ModelProto
        {
            ProducerName = Producer,
            IrVersion = 8,
            Graph = Graph,
            OpsetImport =
            {
                new OperatorSetIdProto { Domain = "", Version = Opset },
                new OperatorSetIdProto { Domain = "ai.onnx.ml", Version = 2 },
            },
        }.ToByteArray();

    private static ValueInfoProto Tensor(string name, DataType type) =>
        new()
        {
            Name = name,
            Type = new() { TensorType = new() { ElemType = (int)type } },
        };

    private static AttributeProto Attribute(string name, object value) =>
        value switch
        {
            int or DataType => new()
            {
                Name = name,
                Type = AttributeType.Int,
                I = (int)value,
            },
            long number => new()
            {
                Name = name,
                Type = AttributeType.Int,
                I = number,
            },
            float number => new()
            {
                Name = name,
                Type = AttributeType.Float,
                F = number,
            },
            string text => new()
            {
                Name = name,
                Type = AttributeType.String,
                S = ByteString.CopyFromUtf8(text),
            },
            long[] longs => new()
            {
                Name = name,
                Type = AttributeType.Ints,
                Ints = { longs },
            },
            float[] floats => new()
            {
                Name = name,
                Type = AttributeType.Floats,
                Floats = { floats },
            },
            _ => new()
            {
                Name = name,
                Type = AttributeType.Strings,
                Strings = { ((string[])value).Select(ByteString.CopyFromUtf8) },
            },
        };
}
