using ArchUnitNET.Domain;
using ArchUnitNET.Domain.Dependencies;
using ArchUnitNET.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SaverGen.Architecture.Tests;

/// <summary>
/// A top-level type, and the path of the folder that declares it, within its project. A nested type counts as its outer type.
/// </summary>
internal sealed record SourceType(string Path, string Name)
{
    /// <summary>The folder directly under the project.</summary>
    public string Folder => Path.Split('/')[0];

    public override string ToString() => $"{Path}/{Name}";
}

internal sealed record Use(SourceType User, SourceType Used)
{
    public override string ToString() => $"{User} uses {Used}";
}

/// <summary>
/// Which of a project's types use which. ArchUnitNET finds the uses in the assembly. The folders come from the source files,
/// because a public type's namespace does not follow its folder. A constant that the compiler copies in leaves no use.
/// </summary>
internal sealed class Project
{
    public const string Root = ".";

    /// <summary>The folder that stands for all of SaverGen.Models, which the runtime and the generator each compile.</summary>
    public const string Models = "SaverGen.Models";

    private readonly Dictionary<string, SourceType> _types = [];

    public Project(string assembly, string directory, bool compilesModels = false)
    {
        AddSources(directory, folders => folders is [] ? Root : string.Join('/', folders));
        if (compilesModels)
        {
            AddSources($"runtime/{Models}", _ => Models);
        }

        // The commands also compile the runtime's sources for archives.
        if (assembly == "SaverGen.Cli")
        {
            AddSources("runtime/SaverGen.Runtime/Loading", _ => Models);
        }

        IType[] compiled = [.. new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(assembly)).Build().Types];

        // A type without a folder would escape every rule. Those of other namespaces are generated, or are test support.
        Assert.DoesNotContain(compiled, type => Find(type) is null && IsProductType(type));
        Uses =
        [
            .. (
                from type in compiled
                let user = Find(type)
                from used in type.Dependencies.SelectMany(Targets).Select(Find)
                where user is not null && used is not null && used != user
                select new Use(user, used)
            ).Distinct(),
        ];
        Calls =
        [
            .. from type in compiled
            let user = Find(type)
            from call in type.Dependencies.OfType<MethodCallDependency>()
            let used = Find(call.Target)
            where user is not null && used is not null
            select (user, $"{used.Name}.{call.TargetMember.Name.Split('(')[0]}"),
        ];
    }

    public IEnumerable<SourceType> Types => _types.Values;

    public Use[] Uses { get; }

    /// <summary>Each method is named as <c>Type.Method</c>.</summary>
    public (SourceType Caller, string Method)[] Calls { get; }

    private static bool IsProductType(IType type) => type.FullName.Split('.') is ["SaverGen", not "Testing", ..];

    private static IEnumerable<IType> Targets(ITypeDependency dependency) =>
        [
            dependency.Target,
            .. Flatten(dependency.TargetGenericArguments),
            .. Flatten((dependency as IMemberMemberDependency)?.TargetMemberGenericArguments ?? []),
        ];

    private static IEnumerable<IType> Flatten(IEnumerable<GenericArgument> arguments) =>
        arguments.SelectMany(argument => Flatten(argument.GenericArguments).Append(argument.Type));

    // A nested type's name follows a plus sign, and that of a reference or a pointer ends in its mark. ArchUnitNET credits
    // every T[] to the first generic type in which it met one, so type parameters are left out.
    private SourceType? Find(IType type) =>
        type.IsGenericParameter ? null : _types.GetValueOrDefault(type.FullName.Split('+', '&', '*', '[')[0]);

    private void AddSources(string directory, Func<string[], string> folderOf)
    {
        string root = Repository.PathOf(directory);
        foreach (string file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string[] folders = Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar)[..^1];
            if (folders is ["bin" or "obj", ..])
            {
                continue;
            }

            foreach ((string fullName, string name) in TopLevelTypes(CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot()))
            {
                SourceType type = new(folderOf(folders), name);
                Assert.True(_types.TryAdd(fullName, type) || _types[fullName] == type, $"{fullName} has parts in two folders.");
            }
        }
    }

    private static IEnumerable<(string FullName, string Name)> TopLevelTypes(SyntaxNode file)
    {
        foreach (SyntaxNode node in file.DescendantNodes(parent => parent is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax))
        {
            (string? name, int arity) = node switch
            {
                TypeDeclarationSyntax type => (type.Identifier.Text, type.Arity),
                DelegateDeclarationSyntax type => (type.Identifier.Text, type.Arity),
                EnumDeclarationSyntax type => (type.Identifier.Text, 0),
                GlobalStatementSyntax => ("Program", 0),
                _ => (null, 0),
            };
            if (name is not null)
            {
                string prefix = node.Parent is BaseNamespaceDeclarationSyntax space ? $"{space.Name}." : "";
                yield return (arity == 0 ? prefix + name : $"{prefix}{name}`{arity}", name);
            }
        }
    }
}
