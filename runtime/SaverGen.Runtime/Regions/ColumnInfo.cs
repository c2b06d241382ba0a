using System.Globalization;
using SaverGen.Models;

namespace SaverGen;

/// <summary>One column of a model's samples.</summary>
public sealed class ColumnInfo
{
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

    /// <summary>Whether its cell may be NaN.</summary>
    public bool AllowsMissing => _column.AllowsMissing;

    /// <summary>Whether its cell may be -1, for a category that is not in the list.</summary>
    public bool AllowsUnknown => _column.AllowsUnknown;

    /// <summary>
    /// The raw size of one unit that its scaler puts out, such as a standard deviation, or null if it has no scaler.
    /// </summary>
    public double? Unit => _column.Unit;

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
