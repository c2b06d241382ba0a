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

    /// <summary>The kernel and whichever parameters it has.</summary>
    public static string OfKernel(ModelDescription model) =>
        (model.Kernel == KernelType.Rbf ? "RBF" : model.Kernel.ToString().ToLowerInvariant())
        + (model.Degree is int degree ? $", degree {Show.Integer(degree)}" : "")
        + (model.Gamma is double gamma ? $", gamma {Show.Number(gamma)}" : "")
        + (model.Coef0 is double coef0 ? $", coef0 {Show.Number(coef0)}" : "");
}
