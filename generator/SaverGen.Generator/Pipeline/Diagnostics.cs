using Microsoft.CodeAnalysis;

namespace SaverGen.Generator.Pipeline;

/// <summary>The generator's diagnostics. Their ids are stable, and docs/diagnostics.md explains each.</summary>
internal static class Diagnostics
{
    private const string Category = "SaverGen";

    public static readonly DiagnosticDescriptor Malformed = new(
        "SVM001",
        "The model file is malformed",
        "The model cannot be read: {0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor Unsupported = new(
        "SVM002",
        "The model is of a kind that cannot be verified",
        "The model cannot be verified: {0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor TooLarge = new(
        "SVM003",
        "The model is too large",
        "The model is too large: {0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor NotText = new(
        "SVM004",
        "The model file is missing or cannot be converted",
        "The model file cannot be converted: {0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor BadMetadata = new(
        "SVM005",
        "The model's metadata is not valid",
        "The model's metadata is not valid: {0}",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor DuplicateClass = new(
        "SVM006",
        "Two models have the same class",
        "Another model already has the class {0}; give each its own SvmClass",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor TooLargeToUnroll = new(
        "SVM007",
        "The model is too large to unroll",
        "Unrolling this model would take {0}; remove SvmStrategy, or set it to 'tables'",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor NoRoomForTables = new(
        "SVM008",
        "The model's tables do not fit among the assembly's strings",
        "This model needs the compiler feature '{0}'; build with the .NET SDK 9.0.300 or later, and import SaverGen's targets, "
            + "which turn it on",
        Category,
        DiagnosticSeverity.Error,
        true
    );

    public static readonly DiagnosticDescriptor ModelNote = new(
        "SVM012",
        "There is a note about the model",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        true
    );

    public static readonly DiagnosticDescriptor ModelWarning = new(
        "SVM013",
        "The model may not be the one that was trained",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        true
    );

    public static readonly DiagnosticDescriptor NotBound = new(
        "SVM014",
        "The configuration binding generator skips SaverGen's types",
        "The configuration binding generator would leave {0} at its default, without an error; bind text and parse it, "
            + "pass the section to the constructor of Tolerances, or set EnableConfigurationBindingGenerator to false",
        Category,
        DiagnosticSeverity.Error,
        true
    );
}
