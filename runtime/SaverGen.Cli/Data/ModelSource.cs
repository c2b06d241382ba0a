using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>The model that a command runs. One that was read from a file can still be widened to fit the data.</summary>
internal sealed class ModelSource
{
    private SvmVerifier? _verifier;

    /// <summary>The model that is built into a verifier.</summary>
    public ModelSource(SvmVerifier compiled)
        : this(compiled.Description, compiled.GetType().Name) => _verifier = compiled;

    /// <summary>A model from a file. Its engine is built on first use, once the data has shown how wide it must be.</summary>
    public ModelSource(TrainedModel trained, string path)
        : this(trained.Description, Path.GetFileName(path)) => Trained = trained;

    private ModelSource(ModelDescription model, string name)
    {
        (Description, Name, Columns) = (model, name, PipelineColumns.For(model));
        (OriginalColumnCount, UsesIndexZero) = (model.ColumnCount, model.FirstIndex == 0);
    }

    public ModelDescription Description { get; private set; }

    /// <summary>Null for a compiled model.</summary>
    public TrainedModel? Trained { get; private set; }

    public SvmVerifier Verifier => _verifier ??= Trained!.CreateVerifier();

    /// <summary>What to call the model in a report.</summary>
    public string Name { get; }

    /// <summary>Null unless the model is a pipeline, whose columns may take more than numbers. A pipeline is never widened.</summary>
    public PipelineColumns? Columns { get; }

    public int OriginalColumnCount { get; }

    public bool UsesIndexZero { get; }

    // A scaler or a list of names has a length of its own.
    public bool CanWiden => Trained is not null && !Description.Preprocesses && Description.ColumnNames.Count == 0;

    /// <summary>How the user states that index 0 is a feature.</summary>
    public string ZeroBasedAdvice =>
        "If index 0 is a feature, "
        + (Trained is null ? "build the verifier with SvmZeroBased=\"true\" on the model's item" : "pass --zero-based");

    /// <summary>How the user states the number of features.</summary>
    public string StateFeatures(string count) =>
        Trained is null ? $"SvmFeatures=\"{count}\" on the model's item, and build again" : "--features " + count;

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

    /// <summary>Adds columns that are zero in every support vector. Call it before using <see cref="Verifier"/>.</summary>
    public void Widen(int columnCount, bool zeroBased)
    {
        Trained = Trained!.Widen(columnCount, zeroBased);
        (Description, _verifier) = (Trained.Description, null);
    }
}
