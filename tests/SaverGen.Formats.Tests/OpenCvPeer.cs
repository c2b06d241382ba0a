using System.Globalization;

namespace SaverGen.Formats.Tests;

/// <summary>OpenCV itself: the models that opencv_cases.py trains, made once, and its predictions.</summary>
public abstract class OpenCvPeer : IDisposable
{
    private const string Script = "tests/SaverGen.Formats.Tests/opencv_cases.py";

    private readonly Scratch scratch = new();
    private readonly Python python;
    private readonly Lazy<ProcessResult> training;

    private OpenCvPeer(Python python) => (this.python, training) = (python, new(() => python.Run(Script, "train", scratch.Folder)));

    public void Dispose()
    {
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    internal string Trained(string name)
    {
        training.Value.Succeeded();
        return scratch.PathOf(name);
    }

    internal string Write(string name, string text) => scratch.Write(name, text);

    internal string[] Predict(string model, double[][] points)
    {
        IEnumerable<string> rows = points.Select(point =>
            string.Join(',', point.Select(x => x.ToString(CultureInfo.InvariantCulture)))
        );
        return python.Run(Script, "predict", model, Write("points.csv", string.Join('\n', rows))).Succeeded().Lines;
    }

    public sealed class OnPath() : OpenCvPeer(Python.OnPath("cv2"));

    public sealed class Current() : OpenCvPeer(Python.Current);
}
