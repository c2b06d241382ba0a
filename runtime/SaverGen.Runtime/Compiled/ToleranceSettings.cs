using System.ComponentModel;
using SaverGen.Models;

namespace SaverGen.Compiled;

/// <summary>Reads a generated <c>Tolerances</c> from keys and values, without reflection, and ignores none of them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ToleranceSettings
{
    private readonly Dictionary<string, string> _values = [];

    /// <summary>Matches each key with one of the members, in any case if no member has it exactly.</summary>
    /// <exception cref="FormatException">There is no setting, or one is for no member, is repeated or has no value.</exception>
    public ToleranceSettings(IEnumerable<KeyValuePair<string, string?>> settings, string[] members)
    {
        ArgumentNullException.ThrowIfNull(settings);
        ArgumentNullException.ThrowIfNull(members);
        foreach ((string key, string? value) in settings)
        {
            string member =
                members.Contains(key) ? key
                : Array.FindAll(members, name => name.Equals(key, StringComparison.OrdinalIgnoreCase)) is [string only] ? only
                : throw new FormatException($"There is no member {Quoting.Excerpt(key)}, only {string.Join(", ", members)}.");
            if (!_values.TryAdd(member, value ?? ""))
            {
                throw new FormatException($"The tolerance {member} is given twice.");
            }
        }

        if (_values.Count == 0)
        {
            throw new FormatException("No tolerance is given. Check the name of the configuration section.");
        }
    }

    /// <summary>A number's radius, or null if it is not set.</summary>
    public ColumnRadius? Radius(string member) =>
        !_values.TryGetValue(member, out string? text) ? null
        : ColumnRadius.TryParse(text, out ColumnRadius radius) ? radius
        : throw Refusal(member, ColumnRadius.Expected);

    /// <summary>What a categorical column may become.</summary>
    public CategoryChange Change(string member) =>
        _values.GetValueOrDefault(member, nameof(CategoryChange.None)).Trim().ToUpperInvariant() switch
        {
            "NONE" => CategoryChange.None,
            "ANY" => CategoryChange.Any,
            _ => throw Refusal(member, "None or Any"),
        };

    private FormatException Refusal(string member, string expected) =>
        new($"The tolerance {member} must be {expected}, not {Quoting.Excerpt(_values[member])}.");
}
