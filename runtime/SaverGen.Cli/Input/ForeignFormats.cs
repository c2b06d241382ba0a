using System.Text;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>Names the files that people give as data, radii or regions, and that are not read.</summary>
internal static class ForeignFormats
{
    // Reaches every signature below.
    private const int BytesExamined = 64;

    // Enough text to meet a control character in any binary file.
    private const int CharactersExamined = 512;

    /// <summary>Each format's first bytes, as Latin-1.</summary>
    private static readonly (string Signature, string Name)[] Binary =
    [
        ("PAR1\u0015", "a Parquet file"),
        ("ARROW1\0", "an Arrow or Feather file"),
        ("FEA1\0", "a Feather file"),
        ("\u00FF\u00FF\u00FF\u00FF", "an Arrow stream"),
        ("ORC\n", "an ORC file"),
        ("Obj\u0001", "an Avro file"),
        ("\u0093NUMPY", "a NumPy .npy array"),
        ("\u0089HDF", "an HDF5 file"),
        ("CDF\u0001", "a NetCDF file"),
        ("CDF\u0002", "a NetCDF file"),
        ("MATLAB 5.0", "a MATLAB .mat file"),
        ("MATLAB 7.3", "a MATLAB .mat file"),
        ("\u00D0\u00CF\u0011\u00E0", "an Excel .xls workbook or another old Office document"),
        ("SQLite format 3", "an SQLite database"),
        ("\u0080\u0002", "a Python pickle"),
        ("\u0080\u0003", "a Python pickle"),
        ("\u0080\u0004", "a Python pickle"),
        ("\u0080\u0005", "a Python pickle"),
        ("X\n\0\0\0", "an R .rds file"),
        ("RDX2\n", "an R .RData file"),
        ("RDX3\n", "an R .RData file"),
        ("$FL2", "an SPSS .sav file"),
        ("$FL3", "an SPSS .zsav file"),
        ("<stata_dta>", "a Stata .dta file"),
        ("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060", "a SAS data set"),
        ("HEADER RECORD*******LIB", "a SAS transport file"),
        ("%PDF-", "a PDF document"),
        ("\u0089PNG", "a PNG image"),
        ("\u00FF\u00D8\u00FF", "a JPEG image"),
        ("GIF8", "a GIF image"),
    ];

    /// <summary>Refuses a file by its first bytes.</summary>
    public static void RefuseBinary(ContentStream bytes)
    {
        string start = Encoding.Latin1.GetString(bytes.Peek(BytesExamined));
        foreach ((string signature, string name) in Binary)
        {
            if (start.StartsWith(signature, StringComparison.Ordinal))
            {
                throw new SvmFormatException(bytes.Name, 0, SaveAsCsv(name));
            }
        }
    }

    /// <summary>Refuses a file by its first lines.</summary>
    public static void RefuseText(string head, string fileName)
    {
        ReadOnlySpan<char> start = head.AsSpan().TrimStart();
        string? cause =
            IsModel(start) ? "this is a model, where data was expected"
            : start.StartsWith("version https://git-lfs") ? "this is a Git LFS pointer, not the data; fetch it with 'git lfs pull'"
            : TextFormat(start) is string name ? SaveAsCsv(name)
            : start[..Math.Min(start.Length, CharactersExamined)].ContainsAnyInRange('\u0001', '\u0008')
                ? SaveAsCsv("a binary file of no format that is read")
            : null;
        if (cause is not null)
        {
            throw new SvmFormatException(fileName, 0, cause);
        }
    }

    private static string SaveAsCsv(string format) => $"this is {format}; save the data as CSV";

    private static bool IsModel(ReadOnlySpan<char> start) =>
        start.StartsWith("svm_type ")
        || start.StartsWith("solver_type ")
        || start.StartsWith("savergen-model ")
        || IsSaverModel(start)
        || IsOnnx(start);

    private static bool IsSaverModel(ReadOnlySpan<char> start) =>
        start is ['o', 'v', 'o' or 'r', ' ', .. var counts]
        && FirstLine(counts).ToString().All(c => c is ' ' or (>= '0' and <= '9'));

    // The tags of its version and its producer's name.
    private static bool IsOnnx(ReadOnlySpan<char> start) => start is ['\b', < ' ', '\u0012', ..];

    private static ReadOnlySpan<char> FirstLine(ReadOnlySpan<char> text) =>
        text.IndexOfAny('\r', '\n') is >= 0 and int end ? text[..end] : text;

    private static string? TextFormat(ReadOnlySpan<char> start) =>
        start switch
        {
            _ when start.StartsWith("%%MatrixMarket") => "a Matrix Market file",
            _ when start.StartsWith("%YAML") => "YAML",
            _ when start.StartsWith("{\\rtf") => "a rich text (RTF) document",
            _ when start.StartsWith("\\begin{tab") => "a LaTeX table",
            ['{' or '[', .. var rest] when rest.TrimStart() is ['"' or '{' or '[', ..] => "JSON",
            ['[', ..] when FirstLine(start).TrimEnd() is [.., ']'] && start[1..].TrimStart() is ['-' or (>= '0' and <= '9'), ..] =>
                "a JSON or Python list",
            ['<', '?' or '!', ..] => "XML or HTML",
            ['<', ..] when FirstLine(start).TrimEnd() is [.., '>'] && !FirstLine(start).ContainsAny(",;\t") => "XML or HTML",
            ['|', ..] when start[FirstLine(start).Length..].TrimStart().TrimStart("| :").StartsWith("--") => "a Markdown table",
            _ => null,
        };
}
