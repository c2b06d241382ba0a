using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>The model that a command runs. One that was read from a file can still be widened to fit the data.</summary>
internal abstract class ModelSource(ModelDescription original)
{
    public abstract ModelDescription Description { get; }

    public abstract SvmVerifier Verifier { get; }

    /// <summary>What to call the model in a report.</summary>
    public abstract string Name { get; }

    public abstract bool CanWiden { get; }

    /// <summary>How the user states that index 0 is a feature.</summary>
    public abstract string ZeroBasedAdvice { get; }

    /// <summary>Null unless the model is a pipeline, whose columns may take more than numbers. A pipeline is never widened.</summary>
    public ModelColumns? Columns { get; } = ModelColumns.For(original);

    public int OriginalColumnCount => original.ColumnCount;

    public bool UsesIndexZero => original.FirstIndex == 0;

    /// <summary>
    /// The end of a message about input that has <paramref name="columns"/> columns, when the model can be given that many.
    /// </summary>
    public string WidthAdvice(long columns) =>
        Description.HasExactWidth || columns <= Description.ColumnCount || columns > ModelLimits.Features
            ? ""
            : ". The model file knows only the features that training saw; "
                + $"state how many there are with {StateFeatures(Show.Integer(columns))}";

    public void SayNotes(Terminal terminal)
    {
        foreach (ModelNote note in Description.Notes)
        {
            Action<string> say = note.IsWarning ? terminal.Warn : terminal.Note;
            say(note.Message);
        }
    }

    /// <summary>How the user states the number of features.</summary>
    public abstract string StateFeatures(string count);

    /// <summary>Adds columns that are zero in every support vector. Call it before using <see cref="Verifier"/>.</summary>
    public abstract void Widen(int columnCount, bool zeroBased);
}
