using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SaverGen.Generator.Emission;
using SaverGen.Generator.Emission.TypedInput;

namespace SaverGen.Generator.Pipeline;

/// <summary>
/// A name that already means something to the user's code, in a place that sees a class's nested types: inside a partial
/// declaration of the class, or under <c>using static</c>. A generated type of that name would clash with it or hide it.
/// </summary>
/// <param name="Namespace">The class's namespace, or null if that cannot be known before the class is generated.</param>
/// <param name="Class">The class's own name.</param>
/// <param name="Name">The name that is claimed.</param>
internal sealed record ClaimedName(string? Namespace, string Class, string Name)
{
    /// <summary>Whether the node may claim a name. It looks at syntax alone, so it runs only on files that have changed.</summary>
    public static bool MayBeIn(SyntaxNode node, CancellationToken cancellation) =>
        node switch
        {
            ClassDeclarationSyntax { Parent: BaseNamespaceDeclarationSyntax or CompilationUnitSyntax } type =>
                type.Modifiers.Any(SyntaxKind.PartialKeyword) && Candidates(type, cancellation).Any(),
            UsingDirectiveSyntax { Name: not null } import => import.StaticKeyword.IsKind(SyntaxKind.StaticKeyword),
            _ => false,
        };

    public static ClaimedName[] In(GeneratorSyntaxContext context, CancellationToken cancellation) =>
        [
            .. (
                context.Node is ClassDeclarationSyntax type
                    ? InClass(type, context.SemanticModel, cancellation)
                    : UnderImport((UsingDirectiveSyntax)context.Node, context.SemanticModel, cancellation)
            ).Distinct(),
        ];

    public bool Concerns(ClassName name) =>
        Class == name.Name.TrimStart('@') && (Namespace is null || Namespace == name.Namespace.Replace("@", ""));

    private static IEnumerable<ClaimedName> InClass(ClassDeclarationSyntax type, SemanticModel model, CancellationToken cancellation)
    {
        IEnumerable<string> namespaces = type.Ancestors()
            .OfType<BaseNamespaceDeclarationSyntax>()
            .Reverse()
            .SelectMany(declaration => declaration.Name.DescendantTokens().Where(IsIdentifier).Select(part => part.ValueText));
        string fullNamespace = string.Join(".", namespaces);
        return Candidates(type, cancellation)
            .Select(token => token.ValueText)
            .Distinct()
            .Where(name => !model.LookupSymbols(type.OpenBraceToken.Span.End, name: name).IsEmpty)
            .Select(name => new ClaimedName(fullNamespace, type.Identifier.ValueText, name));
    }

    private static IEnumerable<ClaimedName> UnderImport(
        UsingDirectiveSyntax import,
        SemanticModel model,
        CancellationToken cancellation
    )
    {
        // A model's class is either unknown as yet, or has a partial declaration in source.
        if (model.GetSymbolInfo(import.Name!, cancellation).Symbol is { DeclaringSyntaxReferences.IsEmpty: true })
        {
            return [];
        }

        IEnumerable<SyntaxNode> scopes = import.GlobalKeyword.IsKind(SyntaxKind.GlobalKeyword)
            ? model.Compilation.SyntaxTrees.Select(tree => tree.GetRoot(cancellation))
            : [import.Parent!];
        return scopes
            .SelectMany(scope => Candidates(scope, cancellation))
            .Where(token =>
                model.Compilation.GetSemanticModel(token.SyntaxTree!).LookupSymbols(token.SpanStart, name: token.ValueText)
                    .Any(symbol => symbol is INamespaceOrTypeSymbol or IAliasSymbol or { IsStatic: true })
            )
            .Select(token => new ClaimedName(null, import.Name!.GetLastToken().ValueText, token.ValueText));
    }

    private static IEnumerable<SyntaxToken> Candidates(SyntaxNode scope, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return scope
            .DescendantTokens()
            .Where(token => IsIdentifier(token) && TypeNames.MayInclude(token.ValueText) && !FollowsDot(token));
    }

    private static bool IsIdentifier(SyntaxToken token) => token.IsKind(SyntaxKind.IdentifierToken);

    // Such a name is looked up in what stands before the dot, and not in the scope.
    private static bool FollowsDot(SyntaxToken token) => token.GetPreviousToken().IsKind(SyntaxKind.DotToken);
}
