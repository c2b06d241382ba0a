using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace SaverGen.Generator.Emission;

/// <summary>Names for the members of a model's label enum. Users' code is written against them, so the rule is fixed.</summary>
internal static class LabelNames
{
    // An assembly holds no name longer than 1,023 bytes of UTF-8.
    private const int MostCharacters = 200;

    /// <summary>A name for each label. One that is already taken gets "__2", "__3" and so on.</summary>
    public static string[] Of(string[] labels)
    {
        HashSet<string> taken = new(StringComparer.Ordinal);
        return
        [
            .. labels
                .Select(Name)
                .Select(name =>
                    Enumerable
                        .Range(1, labels.Length)
                        .Select(attempt => attempt == 1 ? name : $"{name}__{Literals.Of(attempt)}")
                        .First(taken.Add)
                ),
        ];
    }

    /// <summary>"ankle-boot" gives AnkleBoot, "7" Class7, "-1" ClassMinus1, and "0.5" Class0_5.</summary>
    private static string Name(string label)
    {
        StringBuilder name = new(label.Length > 1 && label[0] == '-' && char.IsDigit(label[1]) ? "ClassMinus" : "");
        bool startsWord = true;
        foreach (char c in label.Take(MostCharacters))
        {
            bool isKept =
                c != '_'
                && SyntaxFacts.IsIdentifierPartCharacter(c)
                && char.GetUnicodeCategory(c) != System.Globalization.UnicodeCategory.Format;
            if (isKept)
            {
                bool joinsDigits = startsWord && char.IsDigit(c) && name.Length > 0 && char.IsDigit(name[^1]);
                name.Append(joinsDigits ? "_" : "").Append(startsWord ? char.ToUpperInvariant(c) : c);
            }

            startsWord = !isKept;
        }

        return name.Length > 0 && SyntaxFacts.IsIdentifierStartCharacter(name[0]) ? name.ToString() : "Class" + name;
    }
}
