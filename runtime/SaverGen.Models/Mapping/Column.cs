namespace SaverGen.Models;

/// <summary>What one column of a row may hold. It says nothing of how the column becomes features.</summary>
internal sealed class Column
{
    /// <summary>The cell of a category that the model has not seen.</summary>
    public const double UnknownCell = -1;

    private readonly string[] _categories = [];
    private readonly Dictionary<string, int>? _positions;

    private Column(ColumnKind kind, bool allowsMissing, double? unit) => (Kind, AllowsMissing, Unit) = (kind, allowsMissing, unit);

    private Column(CategoryType type, string[] categories, bool allowsUnknown, bool allowsMissing)
        : this(ColumnKind.Categorical, allowsMissing, null)
    {
        (CategoryType, _categories, AllowsUnknown) = (type, categories, allowsUnknown);
        _positions = Enumerable.Range(0, categories.Length).ToDictionary(position => KeyOf(type, categories[position])!);
    }

    /// <summary>A number that is neither scaled nor ever missing.</summary>
    public static Column Plain { get; } = Numeric(null, allowsMissing: false);

    public static Column Unused { get; } = new(ColumnKind.Unused, allowsMissing: true, null);

    public ColumnKind Kind { get; }

    /// <summary>Whether the cell may be NaN.</summary>
    public bool AllowsMissing { get; }

    /// <summary>Whether the cell may be <see cref="UnknownCell"/>.</summary>
    public bool AllowsUnknown { get; }

    /// <summary>The raw size of one unit that a numeric column's scaler puts out, or null if it has no scaler.</summary>
    public double? Unit { get; }

    public CategoryType CategoryType { get; }

    /// <summary>The categories as the model spells them. A cell is a position in this list.</summary>
    public IReadOnlyList<string> Categories => _categories;

    public static Column Numeric(double? unit, bool allowsMissing) => new(ColumnKind.Numeric, allowsMissing, unit);

    /// <summary>The categories must have distinct keys, none of them null: see <see cref="KeyOf"/>.</summary>
    public static Column Categorical(CategoryType type, string[] categories, bool allowsUnknown, bool allowsMissing) =>
        new(type, categories, allowsUnknown, allowsMissing);

    /// <summary>
    /// What all the spellings of one category share, such as <c>1</c> and <c>1.0</c>. Null if the text is not of the type.
    /// </summary>
    public static string? KeyOf(CategoryType type, string text)
    {
        if (type == CategoryType.Text)
        {
            return text;
        }

        if (type == CategoryType.Boolean && bool.TryParse(text, out bool truth))
        {
            return truth ? "1" : "0";
        }

        return NumberText.TryParse(text.AsSpan(), out double value) && (type == CategoryType.Number || value is 0 or 1)
            ? NumberText.Format(value == 0 ? 0 : value)
            : null;
    }

    /// <summary>The position of the category that a text in the data spells, or -1.</summary>
    public int Find(string text) =>
        _positions is not null && KeyOf(CategoryType, text) is { } key && _positions.TryGetValue(key, out int position)
            ? position
            : -1;

    public bool Accepts(double cell) =>
        double.IsNaN(cell) ? AllowsMissing
        : Kind == ColumnKind.Categorical
            ? cell == Math.Floor(cell) && cell >= (AllowsUnknown ? UnknownCell : 0) && cell < _categories.Length
        : Kind == ColumnKind.Unused || !double.IsInfinity(cell);

    /// <summary>Whether the cell is a number that a perturbation can move. Categories, missing and unused cells are not.</summary>
    public bool Moves(double cell) => Kind == ColumnKind.Numeric && !double.IsNaN(cell);
}

/// <summary>How a column's categories are compared with data. The values are stored in compiled models.</summary>
internal enum CategoryType
{
    /// <summary>Character by character.</summary>
    Text = 0,

    /// <summary>By value.</summary>
    Number = 1,

    /// <summary><c>true</c> and <c>false</c> in any case, or 1 and 0.</summary>
    Boolean = 2,
}
