using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace SaverGen.Formats.Tests;

/// <summary>Runs a model in ONNX Runtime.</summary>
internal sealed class OnnxPeer : IDisposable
{
    private readonly InferenceSession session;

    static OnnxPeer() => OrtEnv.Instance().DisableTelemetryEvents();

    public OnnxPeer(byte[] model)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        session = new InferenceSession(model, options);
    }

    /// <summary>Each point fills the float inputs in order. String inputs are left blank.</summary>
    public static string[] Predict(byte[] model, string output, IEnumerable<double[]> points)
    {
        using var peer = new OnnxPeer(model);
        return [.. points.Select(Label)];

        string Label(double[] point)
        {
            int used = 0;
            return peer.Run(output, (_, type) => type == typeof(string) ? "" : point[used++], openWidth: point.Length);
        }
    }

    public static string Spell(object label) =>
        label is bool truth ? (truth ? "1" : "0") : Convert.ToString(label, CultureInfo.InvariantCulture)!;

    /// <summary>The first value of an output for one sample, whose cells are asked for by their input's name and type.</summary>
    public string Run(string output, Func<string, Type, object> nextCell, int openWidth = 1)
    {
        var inputs = new List<NamedOnnxValue>();
        foreach (string name in session.InputNames)
        {
            (Type type, int[] stated) = (session.InputMetadata[name].ElementType, session.InputMetadata[name].Dimensions);
            int[] shape = [Math.Max(stated[0], 1), .. stated[1..].Select(length => length < 0 ? openWidth : length)];
            int width = shape[1..].Aggregate((product, length) => product * length);
            object[] cells = [.. Enumerable.Range(0, width).Select(_ => nextCell(name, type))];
            inputs.Add(type == typeof(string) ? Value<string>() : type == typeof(long) ? Value<long>() : Value<float>());

            NamedOnnxValue Value<T>()
            {
                T[] sample = Array.ConvertAll(cells, cell => (T)Convert.ChangeType(cell, typeof(T), CultureInfo.InvariantCulture));
                T[] batch = [.. Enumerable.Repeat(sample, shape[0]).SelectMany(values => values)];
                return NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(batch, shape));
            }
        }

        using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> results = session.Run(inputs, [output]);
        return Spell(((System.Collections.IEnumerable)results[0].Value).Cast<object>().First());
    }

    public void Dispose() => session.Dispose();
}
