using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>A radius for each column, in the model's order, from a list on the command line or from a file.</summary>
internal static class FeatureRadii
{
    private const string Flag = "--feature-radii";

    public static double[] Read(string listOrPath, ModelSource model, Terminal terminal)
    {
        List<double> radii = [];
        if (File.Exists(listOrPath))
        {
            using var file = InputFile.Open(listOrPath, terminal);
            using var text = TextSource.Open(file);
            while (text.TryReadContent(out ReadOnlySpan<char> line))
            {
                if (
                    (NumberLine.Read(line, radii) ?? (radii.Count > TextSource.MaxLineLength ? CountFault(radii, model) : null))
                    is string fault
                )
                {
                    throw text.Fault(fault);
                }
            }

            return (CountFault(radii, model) ?? SignFault(radii)) is string whole
                ? throw new SvmFormatException(file.Name, 0, whole)
                : [.. radii];
        }

        string? wrong = NumberLine.Read(listOrPath, radii) is string unread
            ? $"{Show.Quoted(listOrPath)} is neither a file nor a list of numbers: {unread}"
            : CountFault(radii, model) ?? SignFault(radii);
        return wrong is null ? [.. radii] : throw new UsageException($"{Flag}: {wrong}");
    }

    private static string? CountFault(List<double> radii, ModelSource model) =>
        radii.Count == model.Header.ColumnCount
            ? null
            : $"found {Show.Count(radii.Count, "number")}, but the model has {Show.Count(model.Header.ColumnCount, "feature")}{model.WidthAdvice(radii.Count)}";

    private static string? SignFault(List<double> radii) =>
        radii.FindIndex(radius => radius < 0) is >= 0 and int i
            ? $"value {i + 1} is {Show.Number(radii[i])}, but a radius cannot be negative"
            : null;
}
