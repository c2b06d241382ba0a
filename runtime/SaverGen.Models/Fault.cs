namespace SaverGen.Models;

/// <summary>Why a file was refused. The generator has a diagnostic for each.</summary>
internal enum Fault
{
    /// <summary>It breaks its format's rules.</summary>
    Malformed,

    /// <summary>It is a valid model of a kind that cannot be verified, such as a regression.</summary>
    Unsupported,

    /// <summary>It passes a documented limit.</summary>
    TooLarge,

    /// <summary>It is not text.</summary>
    Binary,
}
