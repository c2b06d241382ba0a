using System.Globalization;

namespace SaverGen;

/// <summary>A file is malformed, or holds something that SaverGen does not verify.</summary>
#if SAVERGEN_GENERATOR
internal
#else
public
#endif
sealed class SvmFormatException : FormatException
{
    /// <summary>A fault in a file, on a line counted from 1, or on line 0 if it has none.</summary>
    public SvmFormatException(string fileName, long line, string cause)
        : this(fileName, line, cause, Models.Fault.Malformed) { }

    internal SvmFormatException(string fileName, long line, string cause, Models.Fault fault)
        : base(line > 0 ? $"{fileName}({line.ToString(CultureInfo.InvariantCulture)}): {cause}" : $"{fileName}: {cause}")
    {
        FileName = fileName;
        Line = line;
        Cause = cause;
        Fault = fault;
    }

    /// <summary>The file at fault.</summary>
    public string FileName { get; }

    /// <summary>The line at fault, counted from 1, or 0 when the fault has no line.</summary>
    public long Line { get; }

    /// <summary>What is wrong, without the file and the line.</summary>
    public string Cause { get; }

    internal Models.Fault Fault { get; }
}
