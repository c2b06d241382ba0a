namespace SaverGen.Models;

/// <summary>Says what a file is when it is not a model, for the files that people mistake for one.</summary>
internal static class ForeignText
{
    private const string Supported = "SaverGen reads LIBSVM, LIBLINEAR, SAVer, ONNX, OpenCV and its own models.";

    public static SvmFormatException Refuse(WordReader words)
    {
        string first = words.Next().ToString(),
            second = words.NextOnLine().ToString();
        if (first.Length == 0)
        {
            return words.ErrorAt(0, $"The file is empty.");
        }

        if (first == "version" && second.Contains("git-lfs"))
        {
            return words.Error($"This is a Git LFS pointer, not the model. Run 'git lfs pull' to fetch it.");
        }

        if (first is "x" or "y" && second.Length == 0)
        {
            return words.Error($"This looks like a range file from svm-scale. Give it beside the model, not in its place.");
        }

        if (first.StartsWith("ccopy_reg", StringComparison.Ordinal) || first.StartsWith("csklearn", StringComparison.Ordinal))
        {
            return words.Error($"This is a Python pickle. Export the model with savergen_export.py.", Fault.Unsupported);
        }

        string? format =
            first.StartsWith("SVM-", StringComparison.Ordinal) ? "an SVMlight model"
            : first.StartsWith("%YAML", StringComparison.Ordinal) ? "YAML"
            : first[0] == '<' ? "XML or HTML"
            : first[0] is '{' or '[' ? "JSON"
            : null;
        return format is not null ? words.Error($"This looks like {format}. {Supported}", Fault.Unsupported)
            : first.AsSpan().IndexOfAny(',', ';') >= 0 || first == "#" || NumberText.TryParse(first.AsSpan(), out _)
                ? words.Error($"This looks like data, not a model: it starts with {Quoting.Excerpt(first)}. {Supported}")
            : words.Error($"No model format starts with {Quoting.Excerpt(first)}. {Supported}");
    }
}
