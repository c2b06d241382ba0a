using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SaverGen.Generator.Pipeline;
using SaverGen.Models;

namespace SaverGen.Generator;

/// <summary>
/// Emits a classifier for each additional file that has <c>SvmClass</c> metadata. No step that reads a model looks at the
/// compilation, so editing C# never reads one again.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class SvmGenerator : IIncrementalGenerator
{
    private const string DataSectionFeature = "experimental-data-section-string-literals";

    // Without the feature, an assembly's string literals share 16 MB, at two bytes a character.
    private const int MostCharactersWithoutFeature = 6_000_000;

    // An older compiler takes the feature's name, and ignores it.
    private static readonly bool CompilerHasDataSection = typeof(Compilation).Assembly.GetName().Version >= new Version(4, 14);

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<ModelRequest> requests = context
            .AdditionalTextsProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Select(static (pair, _) => ModelRequest.From(pair.Left, pair.Right))
            .Where(static request => request is not null)!;

        IncrementalValuesProvider<ClaimedName> claims = context
            .SyntaxProvider.CreateSyntaxProvider(ClaimedName.MayBeIn, ClaimedName.In)
            .SelectMany(static (names, _) => names.AsEnumerable());
        IncrementalValuesProvider<string> classes = requests.Select(static (request, _) => request.FullName.Split('.')[^1]);

        IncrementalValuesProvider<CompiledModel> compiled = requests
            .Combine(requests.Collect().Combine(context.AdditionalTextsProvider.Collect()))
            .Select(static (pair, _) => pair.Left.WithProjectFiles(pair.Right.Left, pair.Right.Right))
            .Select(ModelCompiler.Compile)
            .WithTrackingName("Compile")
            .Combine(claims.Collect().Combine(classes.Collect()))
            .Select(static (pair, cancellation) => pair.Left.WithInputSource(pair.Right.Left, pair.Right.Right, cancellation));

        IncrementalValueProvider<bool> hasDataSection = context.ParseOptionsProvider.Select(
            static (options, _) => CompilerHasDataSection && options.Features.ContainsKey(DataSectionFeature)
        );
        context.RegisterSourceOutput(compiled.Combine(hasDataSection), static (output, pair) => Report(output, pair.Left, pair.Right));
    }

    private static void Report(SourceProductionContext output, CompiledModel compiled, bool hasDataSection)
    {
        foreach (string note in compiled.Notes)
        {
            DiagnosticDescriptor kind = NoteText.IsWarning(note) ? Diagnostics.ModelWarning : Diagnostics.ModelNote;
            output.ReportDiagnostic(new Problem(kind, compiled.ModelPath, 0, NoteText.Message(note)).ToDiagnostic());
        }

        if (compiled.Problem is { } problem)
        {
            output.ReportDiagnostic(problem.ToDiagnostic());
        }
        else if (compiled.Source.Length > MostCharactersWithoutFeature && !hasDataSection)
        {
            output.ReportDiagnostic(
                new Problem(Diagnostics.NoRoomForTables, compiled.ModelPath, 0, DataSectionFeature).ToDiagnostic()
            );
        }
        else
        {
            output.AddSource(compiled.HintName, SourceText.From(compiled.Source, Encoding.UTF8));
            if (compiled.InputSource is { } input)
            {
                output.AddSource(compiled.InputHintName, SourceText.From(input, Encoding.UTF8));
            }
        }
    }
}
