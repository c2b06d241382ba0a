using Microsoft.CodeAnalysis.CSharp;

namespace SaverGen.Generator.Emission;

/// <summary>A generated class's namespace and name, as they are written in C#.</summary>
internal sealed record ClassName(string Namespace, string Name)
{
    /// <summary>The members of every generated class. C# lets no class share its name with a member.</summary>
    public static readonly string[] Members = ["Instance", "Label", "Classify", "LabelOf"];

    /// <summary>The name that means this class in any scope.</summary>
    public string Global => $"global::{Namespace}{(Namespace.Length == 0 ? "" : ".")}{Name}";

    /// <summary>Null if a part of the dotted name is not an identifier, or the class would clash with a member.</summary>
    public static ClassName? Parse(string fullName)
    {
        string[] parts = fullName.Split('.');
        if (!parts.All(SyntaxFacts.IsValidIdentifier) || Members.Contains(parts[^1]))
        {
            return null;
        }

        return new ClassName(string.Join(".", parts.Take(parts.Length - 1).Select(Escape)), Escape(parts[^1]));
    }

    /// <summary>Makes a root namespace valid. It comes from a file's name, so may hold dashes or start with a digit.</summary>
    public static string RepairNamespace(string rootNamespace) =>
        string.Join(
            ".",
            rootNamespace
                .Split('.')
                .Select(part =>
                    (part.Length > 0 && !char.IsDigit(part[0]) ? "" : "_")
                    + string.Concat(part.Select(c => SyntaxFacts.IsIdentifierPartCharacter(c) ? c : '_'))
                )
        );

    // Keywords are all lower case, and the compiler warns that any other such name may become one.
    private static string Escape(string identifier) =>
        identifier.All(c => c is (>= 'a' and <= 'z') or '_') ? "@" + identifier : identifier;
}
