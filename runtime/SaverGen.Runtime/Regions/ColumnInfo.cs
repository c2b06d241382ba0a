using System.Globalization;
using SaverGen.Models;

namespace SaverGen;

/// <summary>One column of a model's samples.</summary>
public sealed class ColumnInfo
{
    /// <summary>The cell of a category that is not in <see cref="Categories"/>.</summary>
    public const double UnknownCategory = Column.UnknownCell;

    private readonly Column _column;

    internal ColumnInfo(int index, string? name, Column column)
    {
        (Index, Name, _column) = (index, name, column);
        Categories = [.. column.Categories];
    }

    /// <summary>Its position in a sample.</summary>
    public int Index { get; }

    /// <summary>Its name, or null if the model's columns have none.</summary>
    public string? Name { get; }

    /// <summary>What it holds.</summary>
    public ColumnKind Kind => _column.Kind;

    /// <summary>A categorical column's categories. Its cell is a position in this list.</summary>
    public IReadOnlyList<string> Categories { get; }

    /// <summary>
    /// What its categories were in training: <see cref="string"/>, <see cref="double"/> or <see cref="bool"/>. Null if it has none.
    /// </summary>
    public Type? CategoryType =>
        Kind != ColumnKind.Categorical ? null
        : _column.CategoryType == Models.CategoryType.Text ? typeof(string)
        : _column.CategoryType == Models.CategoryType.Number ? typeof(double)
        : typeof(bool);

    /// <summary>Whether its cell may be NaN.</summary>
    public bool AllowsMissing => _column.AllowsMissing;

    /// <summary>Whether its cell may be -1, for a category that is not in the list.</summary>
    public bool AllowsUnknown => _column.AllowsUnknown;

    /// <summary>
    /// The raw size of one unit that its scaler puts out, such as a standard deviation, or null if it has no scaler.
    /// </summary>
    public double? Unit => _column.Unit;

    /// <summary>The position of the category that a text spells, or -1. Numbers and booleans are compared by value.</summary>
    public int IndexOfCategory(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return _column.Find(text);
    }

    /// <summary>The cell for a value: a number, a category as text, a number or a boolean, or null for a missing one.</summary>
    /// <exception cref="ArgumentException">The column does not take that value.</exception>
    public double CellOf(object? value)
    {
        if (Kind == ColumnKind.Unused || value is null or DBNull or double.NaN or float.NaN)
        {
            return AllowsMissing ? double.NaN : throw Refusal("cannot be missing");
        }

        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        if (Kind == ColumnKind.Categorical)
        {
            int position = _column.Find(text);
            return position >= 0 || AllowsUnknown ? position : throw Refusal($"has no category {Quoting.Excerpt(text)}");
        }

        double number =
            value is bool or byte or sbyte or short or ushort or int or uint or long or ulong or float or double or decimal
                ? Convert.ToDouble(value, CultureInfo.InvariantCulture)
                : double.NaN;
        return double.IsFinite(number) ? number : throw Refusal($"takes a finite number, not {Quoting.Excerpt(text)}");

        ArgumentException Refusal(string cause) => new($"The column {this} {cause}.", nameof(value));
    }

    /// <summary>Its name in quotes, or its position, for people.</summary>
    public override string ToString() => Name is null ? FormattableString.Invariant($"at index {Index}") : Quoting.Excerpt(Name);
}
