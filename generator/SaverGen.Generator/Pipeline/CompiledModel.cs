using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SaverGen.Generator.Emission.TypedInput;

namespace SaverGen.Generator.Pipeline;

/// <summary>What became of one model: its source, or the problem that stopped it.</summary>
internal sealed record CompiledModel(string ModelPath, string HintName, string Source, Problem? Problem = null)
{
    /// <summary>The model's notes, each of which is reported.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>The columns of a model that gets typed input.</summary>
    public InputPlan? Input { get; init; }

    /// <summary>The typed input's file. It is printed in a later step, because its names depend on the user's code.</summary>
    public string? InputSource { get; init; }

    // No class has a dash in its name, so no other model's file is called this.
    public string InputHintName => HintName.Replace(".g.cs", "-Input.g.cs");

    public static CompiledModel Failed(Problem problem) => new(problem.Path, "", "", problem);

    /// <param name="claims">The names that the user's code needs.</param>
    /// <param name="classes">
    /// Every model's own name. The user's code may mean those too, though they are in no compilation yet.
    /// </param>
    /// <param name="cancellation">Stops the printing.</param>
    public CompiledModel WithInputSource(IEnumerable<ClaimedName> claims, IEnumerable<string> classes, CancellationToken cancellation)
    {
        if (Input is null)
        {
            return this;
        }

        IEnumerable<string> claimed = claims.Where(claim => claim.Concerns(Input.Class)).Select(claim => claim.Name);
        return this with { InputSource = InputEmitter.Emit(Input, claimed.Concat(classes), cancellation) };
    }
}

/// <summary>A diagnostic in a form that compares by value. Line 0 stands for the file as a whole.</summary>
internal sealed record Problem(DiagnosticDescriptor Descriptor, string Path, long Line, string Detail)
{
    public Diagnostic ToDiagnostic()
    {
        LinePosition start = new((int)Math.Min(Math.Max(Line - 1, 0), int.MaxValue), 0);
        return Diagnostic.Create(Descriptor, Location.Create(Path, default, new LinePositionSpan(start, start)), Detail);
    }
}
