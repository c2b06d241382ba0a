using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace SaverGen.Formats.Tests;

/// <summary>Runs a model in ONNX Runtime.</summary>
internal static class OnnxPeer
{
    static OnnxPeer() => OrtEnv.Instance().DisableTelemetryEvents();

    /// <summary>Each point fills the float inputs in order. String inputs, which no classifier may use, are left blank.</summary>
    public static string[] Predict(byte[] model, string output, IEnumerable<double[]> points)
    {
        using var options = new SessionOptions { IntraOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_ERROR };
        using var session = new InferenceSession(model, options);
        return [.. points.Select(Label)];

        string Label(double[] point)
        {
            var inputs = new List<NamedOnnxValue>();
            int used = 0;
            foreach (string name in session.InputNames)
            {
                NodeMetadata input = session.InputMetadata[name];
                int[] shape =
                [
                    Math.Max(input.Dimensions[0], 1),
                    .. input.Dimensions[1..].Select(length => length < 0 ? point.Length : length),
                ];
                int width = shape[1..].Aggregate((product, length) => product * length);
                if (input.ElementType == typeof(string))
                {
                    inputs.Add(
                        NamedOnnxValue.CreateFromTensor(
                            name,
                            new DenseTensor<string>(Enumerable.Repeat("", shape[0] * width).ToArray(), shape)
                        )
                    );
                    continue;
                }

                float[] values = [.. Enumerable.Range(0, shape[0] * width).Select(index => (float)point[used + (index % width)])];
                inputs.Add(NamedOnnxValue.CreateFromTensor(name, new DenseTensor<float>(values, shape)));
                used += width;
            }

            using IDisposableReadOnlyCollection<DisposableNamedOnnxValue> results = session.Run(inputs, [output]);
            object label = ((System.Collections.IEnumerable)results[0].Value).Cast<object>().First();
            return label is bool truth ? (truth ? "1" : "0") : Convert.ToString(label, CultureInfo.InvariantCulture)!;
        }
    }
}
