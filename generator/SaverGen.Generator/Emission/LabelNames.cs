namespace SaverGen.Generator.Emission;

/// <summary>Names for the members of a model's label enum. Users' code is written against them, so the rule is fixed.</summary>
internal static class LabelNames
{
    /// <summary>A name for each label. One that is already taken gets "__2", "__3" and so on.</summary>
    public static string[] Of(string[] labels)
    {
        HashSet<string> taken = new(StringComparer.Ordinal);
        return [.. labels.Select(label => Identifiers.Claim(Name(label), taken))];
    }

    /// <summary>"ankle-boot" gives AnkleBoot, "7" Class7, "-1" ClassMinus1, and "0.5" Class0_5.</summary>
    private static string Name(string label) =>
        Identifiers.Of(label, label.Length > 1 && label[0] == '-' && char.IsDigit(label[1]) ? "ClassMinus" : "Class");
}
