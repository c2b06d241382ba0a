using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>Reads an OpenCV model's <c>kernel</c> entry.</summary>
internal static class OpenCvKernel
{
    private const string Advice = "Train with LINEAR, POLY or RBF.";

    public static Kernel Read(StorageNode kernel)
    {
        StorageNode type = kernel.Get("type");
        return type.Word() switch
        {
            "LINEAR" => new Kernel(KernelKind.Linear),
            "RBF" => new Kernel(KernelKind.Rbf, Gamma(kernel.Get("gamma"))),
            "POLY" => new Kernel(
                KernelKind.Polynomial,
                Gamma(kernel.Get("gamma")),
                kernel.Get("coef0").Number(),
                Degree(kernel.Get("degree"))
            ),
            "SIGMOID" => throw type.Error(
                $"OpenCV changed the sign of its SIGMOID kernel in 2019, and a file does not say which sign it means. {Advice}",
                Fault.Unsupported
            ),
            "CHI2" or "INTER" => throw type.Error(
                $"SaverGen has no bounds for the kernel '{type.Word()}'. {Advice}",
                Fault.Unsupported
            ),
            string other => throw type.Error($"The kernel {Quoting.Excerpt(other)} is not LINEAR, POLY or RBF.", Fault.Unsupported),
        };
    }

    private static double Gamma(StorageNode node) =>
        node.Number() is > 0 and double gamma ? gamma : throw node.Error($"'gamma' must be positive, as OpenCV requires.");

    private static int Degree(StorageNode node) =>
        node.Number() is >= 1 and <= ModelLimits.Degree and double degree && double.IsInteger(degree)
            ? (int)degree
            : throw node.Error(
                $"The degree is {node.Number()}. Only a whole number from 1 to {ModelLimits.Degree:N0} can be verified.",
                Fault.Unsupported
            );
}
