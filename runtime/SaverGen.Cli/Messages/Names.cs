namespace SaverGen.Cli.Messages;

/// <summary>The words that flags and results use. They are part of the contract, so they do not follow the enums' names.</summary>
internal static class Names
{
    public static string Of(Outcome outcome) =>
        outcome switch
        {
            Outcome.Robust => "robust",
            Outcome.Refuted => "refuted",
            _ => "unknown",
        };

    public static string Of(Method method) =>
        method switch
        {
            Method.Interval => "interval",
            Method.Raf => "raf",
            Method.Hybrid => "hybrid",
            Method.Taylor => "taylor",
            _ => "refined",
        };

    public static string? Of(Stage stage) =>
        stage switch
        {
            Stage.None => null,
            Stage.Draw => "draw",
            Stage.Interval => "interval",
            Stage.Raf => "raf",
            Stage.Hybrid => "hybrid",
            Stage.Taylor => "taylor",
            Stage.FirstOrder => "first-order",
            Stage.Attack => "attack",
            Stage.SecondOrder => "second-order",
            Stage.Branching => "branching",
            Stage.Exact => "exact",
            Stage.Combinations => "combinations",
            _ => throw new ArgumentOutOfRangeException(nameof(stage)),
        };

    public static Method ToMethod(string name) =>
        name switch
        {
            "interval" => Method.Interval,
            "raf" => Method.Raf,
            "hybrid" => Method.Hybrid,
            "taylor" => Method.Taylor,
            "refined" => Method.Refined,
            _ => throw new UsageException($"{Show.Quoted(name)} is not a method; use interval, raf, hybrid, taylor or refined"),
        };

    public static string Of(Models.Kernel kernel) =>
        kernel.Kind switch
        {
            Models.KernelKind.Linear => "linear",
            Models.KernelKind.Rbf => $"RBF, gamma {Show.Number(kernel.Gamma)}",
            Models.KernelKind.Polynomial =>
                $"polynomial, degree {kernel.Degree}, gamma {Show.Number(kernel.Gamma)}, coef0 {Show.Number(kernel.Coef0)}",
            _ => $"sigmoid, gamma {Show.Number(kernel.Gamma)}, coef0 {Show.Number(kernel.Coef0)}",
        };
}
