using Google.Protobuf;
using Onnx;
using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>
/// Reads the classifier in an ONNX graph. It follows the graph back from its label to its inputs and refuses any
/// operator on that path whose meaning it does not know. Branches that only compute probabilities are left alone.
/// </summary>
internal static class OnnxReader
{
    /// <summary>Reads an open file. A graph says everything about its model, so options can only agree with it.</summary>
    public static SvmModel Read(ContentStream content, ReadOptions options)
    {
        using var bytes = new MemoryStream();
        content.CopyTo(bytes);
        SvmModel model = Read(bytes.ToArray(), content.Name);
        options.CheckAgainst(model.Header, content.Name);
        return model;
    }

    /// <exception cref="SvmFormatException">The bytes are not an ONNX classifier that can be verified.</exception>
    public static SvmModel Read(byte[] bytes, string fileName)
    {
        OnnxGraph graph = Parse(bytes, fileName);
        var encoders = new Encoders();
        LabelPath path = LabelPath.Find(graph, new FeaturePath(graph, encoders));
        SvmModel model = path.Classifier.Model;
        model = model with
        {
            Header = model.Header with
            {
                Labels = [.. path.Labels.Select(label => label.Text)],
                NumericLabels = path.Labels.All(label => label.Number is not null),
                Notes = [.. model.Header.Notes, .. path.Notes, .. Skl2OnnxFaults.WarningsAbout(graph, path)],
            },
        };
        return InputLayout.Apply(graph, encoders, path.Classifier, model);
    }

    private static OnnxGraph Parse(byte[] bytes, string fileName)
    {
        try
        {
            ModelProto model = ModelProto.Parser.ParseFrom(bytes);
            return model.Graph is { } graph
                ? new OnnxGraph(graph, fileName) { IsFromSkl2Onnx = model.ProducerName == "skl2onnx" }
                : throw new SvmFormatException(fileName, 0, "The ONNX file has no graph. It may have been cut off.");
        }
        catch (InvalidProtocolBufferException)
        {
            throw new SvmFormatException(fileName, 0, "The file starts like an ONNX model, but it is damaged or cut off.");
        }
    }
}
