using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>What an editor shows for a generated class.</summary>
internal static class ClassDocumentation
{
    // More labels or feature names than this would crowd the rest out of a tooltip.
    private const int MostListed = 32;

    public static IEnumerable<string> Of(ClassPlan plan)
    {
        ModelHeader header = plan.Header;
        int count = plan.Model.SupportVectorCount;
        string vectors = plan.Model.Linear is null
            ? $"{Literals.Of(count)} support vector{(count == 1 ? "" : "s")}"
            : "primal weights";
        string scheme = plan.IsOneVsRest ? "one-vs-rest" : "one-vs-one";
        yield return $"<summary>The support vector machine in <c>{Xml(plan.FileName)}</c>, "
            + "compiled into a classifier that certifies its answers.</summary>";
        yield return "<remarks>";
        yield return "<list type=\"bullet\">";
        yield return $"<item>Kernel: {Describe(header.Kernel)}; {vectors}.</item>";
        yield return $"<item>Classes: {Literals.Of(header.Labels.Length)}, {scheme}{List(header.Labels)}.</item>";
        yield return $"<item>{DescribeSample(header)}.</item>";
        if (header.ColumnNames.Length > 0 && InputLimits.Excess(header) is { } excess)
        {
            yield return $"<item>Typed input: none, for the model uses {excess}. <c>Columns.Row</c> builds a sample by name.</item>";
        }

        yield return $"<item>Engine: {(plan.Strategy == Strategy.Tables ? "tables" : "unrolled")}.</item>";
        yield return $"<item>Model hash (SHA-256): <c>{plan.Model.Hash}</c>.</item>";
        foreach (string note in header.Notes)
        {
            yield return $"<item>{(NoteText.IsWarning(note) ? "Warning" : "Note")}: {Xml(NoteText.Message(note))}</item>";
        }

        yield return "</list>";
        yield return "When <c>Verify</c> answers robust, the exact decision function and <c>Predict</c> both give that label at";
        yield return "every point of the region. The proof accounts for floating-point rounding.";
        yield return "</remarks>";
    }

    private static string DescribeSample(ModelHeader header)
    {
        string columns = Literals.Of(header.ColumnCount) + List(header.ColumnNames);
        return header.Map.IsIdentity ? $"Features: {columns}"
            : header.Map.IsColumnwise ? $"Features: {columns}, in raw units: the scaler is built in"
            : $"Columns: {columns}, in raw units: the pipeline is built in. Features after it: {Literals.Of(header.FeatureCount)}";
    }

    private static string Describe(Kernel kernel) =>
        kernel.Kind switch
        {
            KernelKind.Polynomial =>
                $"polynomial, degree {Literals.Of(kernel.Degree)}, gamma {Literals.Of(kernel.Gamma)}, "
                + $"coef0 {Literals.Of(kernel.Coef0)}",
            KernelKind.Rbf => $"RBF, gamma {Literals.Of(kernel.Gamma)}",
            KernelKind.Sigmoid => $"sigmoid, gamma {Literals.Of(kernel.Gamma)}, coef0 {Literals.Of(kernel.Coef0)}",
            KernelKind.Linear => "linear",
            _ => throw kernel.Kind.Unhandled(),
        };

    private static string List(string[] names) =>
        names.Length == 0
            ? ""
            : $" ({string.Join(", ", names.Take(MostListed).Select(Xml))}{(names.Length > MostListed ? ", ..." : "")})";
}
