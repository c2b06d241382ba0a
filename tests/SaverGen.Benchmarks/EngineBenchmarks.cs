using BenchmarkDotNet.Attributes;

namespace SaverGen.Benchmarks;

/// <summary>Times one sample at a time through the public API. Each figure is an average over different samples.</summary>
public abstract class EngineBenchmarks
{
    private Workload _workload = null!;
    private SvmVerifier _verifier = null!;
    private Method? _method;

    public abstract IEnumerable<string> Models { get; }

    public virtual IEnumerable<string> Operations => ["Predict", .. Enum.GetNames<Method>()];

    [ParamsSource(nameof(Models))]
    public string Model { get; set; } = "";

    [ParamsSource(nameof(Operations))]
    public string Operation { get; set; } = "";

    [GlobalSetup(Target = nameof(Generic))]
    public void Load() => Prepare("generic");

    [GlobalSetup(Target = nameof(Tables))]
    public void CompileTables() => Prepare("tables");

    [Benchmark(Baseline = true, OperationsPerInvoke = Workload.SampleCount)]
    public int Generic() => Run();

    [Benchmark(OperationsPerInvoke = Workload.SampleCount)]
    public int Tables() => Run();

    protected void Prepare(string engine)
    {
        _workload = Workload.Named(Model);
        _verifier = _workload.On(engine);
        _method = Operation == "Predict" ? null : Enum.Parse<Method>(Operation);
        SideBySide.Settle(() => Run());
    }

    protected int Run()
    {
        SvmVerifier verifier = _verifier;
        Perturbation region = _workload.Region;
        int sum = 0;
        if (_method is { } method)
        {
            foreach (double[] sample in _workload.Samples)
            {
                sum += (int)verifier.Verify(sample, region, method).Outcome;
            }
        }
        else
        {
            foreach (double[] sample in _workload.Samples)
            {
                sum += verifier.Predict(sample).Length;
            }
        }

        return sum;
    }
}

/// <summary>Models that all three engines can take.</summary>
public class SmallModels : EngineBenchmarks
{
    public override IEnumerable<string> Models => ["iris-linear", "iris-poly", "iris-rbf", "wine-poly", "wine-rbf"];

    [GlobalSetup(Target = nameof(Unrolled))]
    public void CompileUnrolled() => Prepare("unrolled");

    [Benchmark(OperationsPerInvoke = Workload.SampleCount)]
    public int Unrolled() => Run();
}

/// <summary>The digits model, and the paper's MNIST models if SAVERGEN_REFERENCE names the folder that has them.</summary>
public class LargeModels : EngineBenchmarks
{
    public override IEnumerable<string> Models =>
        Workload.Reference is null ? ["digits-rbf"] : ["digits-rbf", "linear-60k", "poly3-60k", "rbf-16k"];
}
