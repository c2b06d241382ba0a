using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>Prints the methods that turn a group's sums over the features into its kernels, or into enclosures of them.</summary>
internal sealed class KernelFunctionEmitter(Kernel kernel, CodeWriter code)
{
    public const string Evaluate = "Evaluate";
    public const string EncloseInIntervals = "EncloseInIntervals";
    public const string EncloseInAffineForms = "EncloseInAffineForms";

    private static readonly Parameter Sums = new("in FeatureSums", "sums", "A group's sums over the features.");

    /// <summary>The kernel of a support vector s and a point x, for comments.</summary>
    public static string Formula(Kernel kernel) =>
        kernel.Kind switch
        {
            KernelKind.Rbf => "exp(-gamma |s - x|^2)",
            KernelKind.Sigmoid => "tanh(gamma s.x + coef0)",
            KernelKind.Linear or KernelKind.Polynomial => "(gamma s.x + coef0)^degree",
            _ => throw kernel.Kind.Unhandled(),
        };

    public void Emit()
    {
        code.Paragraph(
            $"/// <summary>The runtime's code for <c>{Formula(kernel)}</c>, with this model's constants.</summary>",
            $"private static {kernel.Kind}Kernel Kernel => new({ConstructorArguments()});"
        );
        string sums = kernel.Kind == KernelKind.Rbf ? "squared distances" : "dot products";
        code.Method(
            new($"Turns a group's {sums} into its kernels.", $"private static Vector256<double> {Evaluate}", Sums)
            {
                Attributes = [CodeWriter.Inline],
            }
        );
        code.Block(() => code.Lines(kernel.Kind == KernelKind.Polynomial ? Power(kernel.Degree) : ["return Kernel.Value(sums);"]));

        code.Paragraph("// The two enclosures are long. One copy of each, shared by all groups, stays in the instruction cache.");
        Enclosure("Encloses each of a group's kernels over the box in an interval.", EncloseInIntervals, "Range");
        Enclosure("Encloses each of a group's kernels over the box in a line, plus or minus an error.", EncloseInAffineForms, "Line");
    }

    /// <summary>A power by repeated squaring, as the runtime computes it.</summary>
    private static IEnumerable<string> Power(int degree)
    {
        List<string> factors = [];
        for (int power = 1; power <= degree; power *= 2)
        {
            yield return power == 1
                ? $"Vector256<double> {Name(power)} = Kernel.Base(sums); // gamma s.x + coef0"
                : $"Vector256<double> {Name(power)} = {Name(power / 2)} * {Name(power / 2)};";
            if ((degree & power) != 0)
            {
                factors.Add(Name(power));
            }
        }

        yield return $"return {(degree == 0 ? "Vector256<double>.One" : string.Join(" * ", factors))};";

        static string Name(int power) => power == 1 ? "argument" : $"argumentPow{Of(power)}";
    }

    private string ConstructorArguments() =>
        kernel.Kind switch
        {
            KernelKind.Rbf => $"gamma: {Of(kernel.Gamma)}",
            KernelKind.Sigmoid => $"gamma: {Of(kernel.Gamma)}, coef0: {Of(kernel.Coef0)}",
            KernelKind.Polynomial => $"gamma: {Of(kernel.Gamma)}, coef0: {Of(kernel.Coef0)}, degree: {Of(kernel.Degree)}",
            _ => throw kernel.Kind.Unhandled(),
        };

    private void Enclosure(string summary, string name, string runtimeMethod)
    {
        code.Method(
            new(summary, $"private static KernelForm {name}", Sums, Parameter.Tolerance)
            {
                Attributes = ["[MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]"],
            }
        );
        code.Line($"    => Kernel.{runtimeMethod}(sums, tolerance);");
    }
}
