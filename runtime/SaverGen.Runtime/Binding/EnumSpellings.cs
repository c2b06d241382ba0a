using System.Globalization;
using System.Reflection;
using SaverGen.Models;

namespace SaverGen.Binding;

/// <summary>Reads and writes a generated enum's values as the model spells them. docs/binding.md has the rules.</summary>
internal sealed class EnumSpellings
{
    private readonly Type _type;
    private readonly Column _column;
    private readonly Dictionary<string, int> _names = [];

    // False if some category is a number other than its own position, so that a number could mean either.
    private readonly bool _numbersArePositions;

    // The text of the member for any other category, which no category may share.
    private readonly string? _unseen;

    public EnumSpellings(Type type)
    {
        SpellingsAttribute attribute =
            type.GetCustomAttribute<SpellingsAttribute>()
            ?? throw new ArgumentException($"{type} is no generated enum.", nameof(type));
        string[] spellings = [.. attribute.Spellings];
        (_type, _unseen) = (type, Enum.GetName(type, -1));
        _column = Column.Categorical((CategoryType)attribute.Comparison, spellings, _unseen is not null, allowsMissing: false);
        _numbersArePositions = Enumerable.Range(0, spellings.Length).All(k =>
            !NumberText.TryParse(Column.KeyOf(_column.CategoryType, spellings[k]), out double number) || number == k
        );
        for (int value = _unseen is null ? 0 : -1; value < spellings.Length; value++)
        {
            _names[Enum.GetName(type, value)!] = value;
        }

        while (_unseen is not null && _column.Find(_unseen) >= 0)
        {
            _unseen += "_";
        }
    }

    public string TextOf(int value) =>
        !_column.Accepts(value) ? throw new FormatException(FormattableString.Invariant($"{value} is no value of {_type.Name}."))
        : value < 0 ? _unseen!
        : _column.Categories[value];

    /// <summary>A member's name, which is how .NET writes any enum as a key, unless that would be read as another member.</summary>
    public string KeyOf(int value, string name) => Find(name) == value ? name : TextOf(value);

    /// <summary>The value that a text spells, or else names, or else counts.</summary>
    /// <exception cref="FormatException">It does none of these.</exception>
    public int FromText(string text) => Find(text) ?? throw NotOneOf(text);

    /// <summary>A JSON number is a category that is that number, or a position as .NET writes any enum, but never a guess.</summary>
    public int FromNumber(string number) =>
        Position(number) is not int position ? FromText(number)
        : _numbersArePositions || _column.Find(number) == position ? position
        : throw new FormatException(
            $"The number {number} could be a category of {_type.Name} or the position of one. Write the category as a string."
        );

    public int? Position(string text) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value) && _column.Accepts(value)
            ? value
            : null;

    private int? Find(string text) =>
        _column.Find(text) is >= 0 and int spelled ? spelled
        : text == _unseen ? -1
        : _names.TryGetValue(text, out int named) ? named
        : _names.Where(name => name.Key.Equals(text, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only] ? only.Value
        : _numbersArePositions ? Position(text)
        : null;

    private FormatException NotOneOf(string text)
    {
        const int MostListed = 20;
        string listed = string.Join(", ", _column.Categories.Take(MostListed).Select(Quoting.Excerpt)),
            more = _column.Categories.Count > MostListed ? ", ..." : "";
        return new FormatException(
            $"{Quoting.Excerpt(text)} is no {_type.Name}. The model has {listed}{more}"
                + (_unseen is null ? "." : $", and takes '{_unseen}' for any other.")
        );
    }
}
