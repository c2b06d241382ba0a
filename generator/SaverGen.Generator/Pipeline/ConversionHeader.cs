using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Generator.Pipeline;

/// <summary>
/// The first line of each file that SaverGen.Converter writes for the generator. The model's text follows it. This is not
/// item metadata, because the compiler cuts a metadata value at a <c>#</c> or a <c>;</c>, which paths may hold.
/// </summary>
/// <param name="SourcePath">The user's file, which diagnostics and documentation name.</param>
/// <param name="Refusal">Why that file could not be converted, in which case no text follows.</param>
internal sealed record ConversionHeader(string SourcePath, SvmFormatException? Refusal = null)
{
    public const string Signature = "savergen-converted\t";

    /// <summary>Null if the line is not a header.</summary>
    public static ConversionHeader? Parse(string line)
    {
        string[] fields = line.Split('\t');
        if (!line.StartsWith(Signature, StringComparison.Ordinal) || Quoting.Unquote(fields[1]) is not { } path)
        {
            return null;
        }

        return fields.Length == 2 ? new(path)
            : fields.Length == 5
            && Enum.TryParse(fields[2], out Fault fault)
            && long.TryParse(fields[3], NumberStyles.None, CultureInfo.InvariantCulture, out long faultLine)
            && Quoting.Unquote(fields[4]) is { } cause
                ? new(path, new SvmFormatException(path, faultLine, cause, fault))
            : null;
    }

    // Quoting escapes tabs and line breaks.
    public string ToLine() =>
        Signature
        + Quoting.Quote(SourcePath)
        + (Refusal is null ? "" : FormattableString.Invariant($"\t{Refusal.Fault}\t{Refusal.Line}\t{Quoting.Quote(Refusal.Cause)}"))
        + "\n";
}
