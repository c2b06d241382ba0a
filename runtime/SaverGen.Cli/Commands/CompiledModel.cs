using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Commands;

/// <summary>The model that is built into a verifier.</summary>
internal sealed class CompiledModel(SvmVerifier verifier) : ModelSource(verifier.Description)
{
    public override ModelDescription Description => verifier.Description;

    public override SvmVerifier Verifier => verifier;

    public override string Name => verifier.GetType().Name;

    public override bool CanWiden => false;

    public override string ZeroBasedAdvice =>
        "If index 0 is a feature, build the verifier with SvmZeroBased=\"true\" on the model's item";

    public override string StateFeatures(string count) => $"SvmFeatures=\"{count}\" on the model's item, and build again";

    public override void Widen(int columnCount, bool zeroBased) =>
        throw new InvalidOperationException("A compiled model has a fixed width.");
}

/// <summary>A built-in model takes no arguments.</summary>
internal sealed class CompiledModelArguments(Lazy<SvmVerifier> verifier) : IModelArguments
{
    public string InExamples => "";

    public void AddTo(Command command) { }

    public ModelSource Load(ParseResult parse, Terminal terminal)
    {
        var model = new CompiledModel(verifier.Value);
        model.SayNotes(terminal);
        return model;
    }
}
