using SaverGen.Models;

namespace SaverGen;

/// <summary>Something that a model's user should know, such as a part of its file that was ignored.</summary>
/// <param name="Message">The note, for people. Its wording may change between releases.</param>
/// <param name="IsWarning">Whether the model may not be the one that was trained, so that a proof may be about another.</param>
public sealed record ModelNote(string Message, bool IsWarning)
{
    /// <summary>The message, after <c>note:</c> or <c>warning:</c>.</summary>
    public override string ToString() => $"{(IsWarning ? "warning" : "note")}: {Message}";

    internal static IReadOnlyList<ModelNote> Of(ModelHeader header) =>
        Array.ConvertAll(header.Notes, note => new ModelNote(NoteText.Message(note), NoteText.IsWarning(note))).AsReadOnly();
}
