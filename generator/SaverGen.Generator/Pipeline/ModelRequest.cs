using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SaverGen.Generator.Emission;

namespace SaverGen.Generator.Pipeline;

/// <summary>
/// A file that has <c>SvmClass</c> metadata, with all its metadata, not yet checked.
/// The compiler keeps an <see cref="AdditionalText"/> until its file changes, so two requests are equal exactly when
/// the model need not be read again.
/// </summary>
internal sealed record ModelRequest(
    AdditionalText File,
    string FullName,
    string Strategy,
    string Features,
    string ZeroBased,
    string Accessibility,
    string RangePath,
    string LabelNames
)
{
    /// <summary>The file that <c>SvmRange</c> names, if the project has it.</summary>
    public AdditionalText? Range { get; init; }

    /// <summary>An earlier model has the same class.</summary>
    public bool IsDuplicate { get; init; }

    /// <summary>How many earlier classes have this name but for its case. Generated files' names must differ by more.</summary>
    public int EarlierNamesakes { get; init; }

    /// <summary>Null if the file has no <c>SvmClass</c>.</summary>
    public static ModelRequest? From(AdditionalText file, AnalyzerConfigOptionsProvider provider)
    {
        AnalyzerConfigOptions options = provider.GetOptions(file);
        string name = Metadata("SvmClass"),
            rootNamespace = Read(provider.GlobalOptions, "build_property.RootNamespace"),
            range = FreeText("SvmRange");
        if (name.Length == 0)
        {
            return null;
        }

        string folder = Read(provider.GlobalOptions, "build_property.ProjectDir");
        return new ModelRequest(
            file,
            name.Contains('.') || rootNamespace.Length == 0 ? name : $"{ClassName.RepairNamespace(rootNamespace)}.{name}",
            Metadata("SvmStrategy"),
            Metadata("SvmFeatures"),
            Metadata("SvmZeroBased"),
            Metadata("SvmAccessibility"),
            range.Length == 0 ? "" : Normalise(range, folder),
            FreeText("SvmLabelNames")
        );

        string Metadata(string key) => Read(options, "build_metadata.AdditionalFiles." + key);

        // The compiler cuts a value at a # or a semicolon, so SaverGen.targets adds a copy with percent escapes.
        string FreeText(string key) =>
            Metadata(key + "Escaped") is { Length: > 0 } escaped ? Uri.UnescapeDataString(escaped).Trim() : Metadata(key);
    }

    /// <summary>Adds what depends on the project's other files.</summary>
    public ModelRequest WithProjectFiles(ImmutableArray<ModelRequest> requests, ImmutableArray<AdditionalText> files)
    {
        ModelRequest[] earlier = [.. requests.TakeWhile(other => other.File != File)];
        return this with
        {
            Range = RangePath.Length == 0 ? null : files.FirstOrDefault(file => Normalise(file.Path, "") == RangePath),
            IsDuplicate = earlier.Any(other => other.FullName == FullName),
            EarlierNamesakes = earlier.Count(other => string.Equals(other.FullName, FullName, StringComparison.OrdinalIgnoreCase)),
        };
    }

    private static string Read(AnalyzerConfigOptions options, string key) =>
        options.TryGetValue(key, out string? value) ? value.Trim() : "";

    private static string Normalise(string path, string folder)
    {
        try
        {
            return Path.GetFullPath(Path.Combine(folder, path.Replace('\\', '/')));
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException or IOException)
        {
            // It then matches no file, which is reported.
            return path;
        }
    }
}
