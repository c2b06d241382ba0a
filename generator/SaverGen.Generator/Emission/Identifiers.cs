using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace SaverGen.Generator.Emission;

/// <summary>Makes C# names of a model's texts. Users' code is written against them, so the rule is fixed.</summary>
internal static class Identifiers
{
    // An assembly holds no name longer than 1,023 bytes of UTF-8.
    private const int MostCharacters = 200;

    /// <summary>
    /// The text's words in PascalCase, after the prefix if they cannot start a name. An underscore stands only between two numbers,
    /// so the result is no keyword and never holds two underscores together.
    /// </summary>
    public static string Of(string text, string prefix)
    {
        StringBuilder name = new();
        bool startsWord = true;
        foreach (char c in text.Take(MostCharacters))
        {
            bool isKept = c != '_' && SyntaxFacts.IsIdentifierPartCharacter(c) && char.GetUnicodeCategory(c) != UnicodeCategory.Format;
            if (isKept)
            {
                bool joinsDigits = startsWord && char.IsDigit(c) && name.Length > 0 && char.IsDigit(name[^1]);
                name.Append(joinsDigits ? "_" : "").Append(startsWord ? char.ToUpperInvariant(c) : c);
            }

            startsWord = !isKept;
        }

        return name.Length > 0 && SyntaxFacts.IsIdentifierStartCharacter(name[0]) ? name.ToString() : prefix + name;
    }

    /// <summary>Takes the name or, if it is taken already, the first free one of name__2, name__3 and so on.</summary>
    public static string Claim(string name, HashSet<string> taken) =>
        Enumerable
            .Range(1, taken.Count + 1)
            .Select(attempt => attempt == 1 ? name : $"{name}__{Literals.Of(attempt)}")
            .First(taken.Add);
}
