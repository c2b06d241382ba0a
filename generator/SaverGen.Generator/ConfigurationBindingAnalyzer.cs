using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SaverGen.Generator.Pipeline;

namespace SaverGen.Generator;

/// <summary>
/// Refuses to let .NET's configuration binding generator bind SaverGen's types. It knows neither type converters nor init-only
/// properties, and skips them without a word, which leaves every radius at zero.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ConfigurationBindingAnalyzer : DiagnosticAnalyzer
{
    // A project has this namespace only if that generator has written code for it.
    private static readonly string[] GeneratedNamespace = ["Microsoft", "Extensions", "Configuration", "Binder", "SourceGeneration"];

    private static readonly string[] Binders =
    [
        "ConfigurationBinder",
        "OptionsBuilderConfigurationExtensions",
        "OptionsConfigurationServiceCollectionExtensions",
    ];

    private static readonly string[] Skipped =
    [
        "SaverGen.ColumnRadius",
        "SaverGen.Perturbation",
        "SaverGen.Interval",
        "SaverGen.VerifyOptions",
        "SaverGen.LoadOptions",
    ];

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => ImmutableArray.Create(Diagnostics.NotBound);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            INamespaceSymbol? generated = GeneratedNamespace.Aggregate(
                (INamespaceSymbol?)start.Compilation.Assembly.GlobalNamespace,
                (outer, name) => outer?.GetMembers(name).OfType<INamespaceSymbol>().FirstOrDefault()
            );
            if (generated is not null)
            {
                start.RegisterOperationAction(Check, OperationKind.Invocation);
            }
        });
    }

    private static void Check(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (!Binders.Contains(call.TargetMethod.ContainingType?.Name))
        {
            return;
        }

        // The bound type is a type argument, a typeof, or that of an instance which is passed as an object.
        IEnumerable<ITypeSymbol?> targets = call.TargetMethod.TypeArguments.Concat(
            call.Arguments.Select(argument =>
                argument.Value switch
                {
                    ITypeOfOperation typeOf => typeOf.TypeOperand,
                    IConversionOperation { Type.SpecialType: SpecialType.System_Object } instance => instance.Operand.Type,
                    _ => null,
                }
            )
        );
        if (FirstSkipped(targets) is { } type)
        {
            context.ReportDiagnostic(Diagnostic.Create(Diagnostics.NotBound, call.Syntax.GetLocation(), type.Name));
        }
    }

    private static ITypeSymbol? FirstSkipped(IEnumerable<ITypeSymbol?> targets)
    {
        // A generic type can nest without end, as in class A<T> { A<A<T>> Next }.
        const int MostTypes = 10_000;
        HashSet<ITypeSymbol> seen = new(SymbolEqualityComparer.Default);
        Queue<ITypeSymbol?> open = new(targets);
        while (open.Count > 0 && seen.Count < MostTypes)
        {
            if (open.Dequeue() is not { TypeKind: not TypeKind.Enum } type || !seen.Add(type))
            {
                continue;
            }

            bool isTypedInput = type.ContainingType?.BaseType?.Name == "CompiledVerifier";
            if (isTypedInput || Skipped.Contains($"{type.ContainingNamespace}.{type.Name}"))
            {
                return type;
            }

            foreach (ITypeSymbol? part in BoundParts(type))
            {
                open.Enqueue(part);
            }
        }

        return null;
    }

    private static IEnumerable<ITypeSymbol?> BoundParts(ITypeSymbol type) =>
        type is INamedTypeSymbol named
            ?
            [
                named.BaseType,
                .. named.TypeArguments,
                .. named.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Type),
                .. named.GetMembers().OfType<IPropertySymbol>().Where(IsBound).Select(property => property.Type),
            ]
            : [(type as IArrayTypeSymbol)?.ElementType];

    // The binder also fills a collection that has no setter. Any other property without one is computed, and takes no setting.
    private static bool IsBound(IPropertySymbol property) =>
        property is { DeclaredAccessibility: Accessibility.Public, IsStatic: false }
        && (
            property.SetMethod?.DeclaredAccessibility == Accessibility.Public
            || property.Type.AllInterfaces.Any(face => face.MetadataName == "ICollection`1")
        );
}
