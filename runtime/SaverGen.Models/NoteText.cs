namespace SaverGen.Models;

/// <summary>
/// A note's severity, which is part of its text in <see cref="ModelHeader.Notes"/>. That way it survives a model file and
/// packed constants of any version.
/// </summary>
internal static class NoteText
{
    private const string WarningPrefix = "Warning: ";

    /// <summary>Makes a note that says the model may not be the one that its user trained. It is a warning in a build.</summary>
    public static string Warning(string message) => WarningPrefix + message;

    public static bool IsWarning(string note) => note.StartsWith(WarningPrefix, StringComparison.Ordinal);

    /// <summary>The note without its severity.</summary>
    public static string Message(string note) => IsWarning(note) ? note.Substring(WarningPrefix.Length) : note;
}
