using System.ComponentModel;

namespace SaverGen.Binding;

/// <summary>How a model spells the members of a generated enum. It is for generated code.</summary>
/// <param name="comparison">The model's <c>category-type</c>: 0 for text, 1 for numbers and 2 for truth values.</param>
/// <param name="spellings">One for each value from 0 up.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
[AttributeUsage(AttributeTargets.Enum)]
public sealed class SpellingsAttribute(int comparison, params string[] spellings) : Attribute
{
    /// <summary>How a text is compared with the spellings.</summary>
    public int Comparison => comparison;

    /// <summary>The spelling of each value from 0 up.</summary>
    public IReadOnlyList<string> Spellings => spellings;
}
