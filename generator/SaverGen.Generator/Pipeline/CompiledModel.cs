using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace SaverGen.Generator.Pipeline;

/// <summary>What became of one model: its source, or the problem that stopped it.</summary>
internal sealed record CompiledModel(string ModelPath, string HintName, string Source, Problem? Problem = null)
{
    public static CompiledModel Failed(Problem problem) => new(problem.Path, "", "", problem);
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
