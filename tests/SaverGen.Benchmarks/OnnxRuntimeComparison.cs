using System.Diagnostics;
using System.Globalization;
using Microsoft.ML.OnnxRuntime;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Testing;

namespace SaverGen.Benchmarks;

/// <summary>
/// Times ONNX Runtime's batch against a compiled model's <c>PredictAll</c>, each on one thread, in alternating rounds.
/// </summary>
internal static class OnnxRuntimeComparison
{
    public const string Command = "onnx-runtime";

    private const string Usage = $"Usage: {Command} ROWS DATA.csv MODEL...\nEach row of the data has a label and then the features.";
    private const int Rounds = 5;

    // ONNX Runtime computes in single precision, so a score this near zero may fall either way.
    private const double NearTie = 1e-3;

    // Long enough for tiered compilation to finish.
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(700);
    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(100);

    public static int Run(string[] args)
    {
        if (
            args is not [string rows, string data, _, ..]
            || !int.TryParse(rows, CultureInfo.InvariantCulture, out int limit)
            || limit < 1
        )
        {
            Console.Error.WriteLine(Usage);
            return 2;
        }

        OrtEnv.Instance().DisableTelemetryEvents();
        try
        {
            double[][] samples = [.. Workload.Rows(File.ReadLines(data)).Take(limit)];
            Console.WriteLine("| Model | Engine | Rows | Near ties | ONNX Runtime, µs | SaverGen, µs | Times as fast | Range |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|");
            foreach (string model in args[2..])
            {
                Console.WriteLine(Compare(model, samples));
            }

            return 0;
        }
        catch (Exception fault) when (fault is IOException or InvalidDataException or FormatException or ArgumentException)
        {
            Console.Error.WriteLine(fault.Message);
            return 1;
        }
    }

    private static string Compare(string path, double[][] samples)
    {
        SvmModel model = ModelFile.Read(path, featureCount: null, rangePath: null, zeroBased: false);
        SvmVerifier compiled = Compiler.Compile(path);
        using SessionOptions options = new() { IntraOpNumThreads = 1, InterOpNumThreads = 1 };
        using InferenceSession session = new(OnnxGraphs.Of(model), options);
        using RunOptions run = new();

        // ONNX Runtime is handed its features ready made, so its time has no scaling and no conversion in it.
        Samples mapping = new(model.Header);
        float[] features = [.. samples.SelectMany(sample => mapping.Features(sample).ToArray()).Select(value => (float)value)];
        using OrtValue input = OrtValue.CreateTensorValueFromMemory(features, [samples.Length, model.Header.FeatureCount]);

        Time(Ours, WarmUp);
        int nearTies = CountNearTies(compiled, samples, Ours(), [.. Theirs().Select(label => compiled.Labels[(int)label])]);
        (double Theirs, double Ours)[] times = [.. Enumerable.Range(0, Rounds).Select(_ => (Time(Theirs, Round), Time(Ours, Round)))];
        double[] ratios = [.. times.Select(time => time.Theirs / time.Ours).Order()];
        return string.Create(
            CultureInfo.InvariantCulture,
            $"| {Path.GetFileNameWithoutExtension(path)} | {compiled.Engine} | {samples.Length} | {nearTies} "
                + $"| {Median(times.Select(time => time.Theirs)):0.00} | {Median(times.Select(time => time.Ours)):0.00} "
                + $"| {Median(ratios):0.0} | {ratios[0]:0.0} to {ratios[^1]:0.0} |"
        );

        string[] Ours() => compiled.PredictAll(samples, threads: 1);

        long[] Theirs()
        {
            using IDisposableReadOnlyCollection<OrtValue> outputs = session.Run(run, [OnnxGraphs.Input], [input], [OnnxGraphs.Output]);
            return outputs[0].GetTensorDataAsSpan<long>().ToArray();
        }
    }

    /// <summary>Counts the rows whose labels differ because of a near tie. Any other difference is an error.</summary>
    private static int CountNearTies(SvmVerifier compiled, double[][] samples, string[] ours, string[] theirs)
    {
        int[] differing = [.. Enumerable.Range(0, samples.Length).Where(row => ours[row] != theirs[row])];
        foreach (int row in differing.Where(row => compiled.Scores(samples[row]).Min(Math.Abs) > NearTie))
        {
            throw new InvalidDataException($"Row {row} is {ours[row]}, but ONNX Runtime says {theirs[row]}.");
        }

        return differing.Length;
    }

    /// <summary>Microseconds a sample, over whole batches that take at least <paramref name="least"/>.</summary>
    private static double Time(Func<Array> batch, TimeSpan least)
    {
        long start = Stopwatch.GetTimestamp(),
            samples = 0;
        do
        {
            samples += batch().Length;
        } while (Stopwatch.GetElapsedTime(start) < least);
        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / samples;
    }

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(Rounds / 2);
}
