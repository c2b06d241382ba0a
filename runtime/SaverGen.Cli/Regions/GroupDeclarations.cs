using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>Reads <c>--one-hot</c>, with entries like <c>sex</c>, <c>race+none</c>, <c>job=6-13</c> and <c>size=s+m+l</c>.</summary>
internal sealed class GroupDeclarations(ModelDescription model, ColumnLookup lookup)
{
    private const string NoneSuffix = "+none";

    // What stands between a column's name and its category: pandas and scikit-learn write the first, Weka the second.
    private const string Joiners = "_=.";

    public IndicatorGroup[] Read(string[] entries)
    {
        (string Name, string? Members, bool AllowsNone)[] declared = Array.ConvertAll(entries, Split);
        string[] prefixes = [.. declared.Where(entry => entry.Members is null).Select(entry => entry.Name)];
        Dictionary<int, string> owners = [];
        List<IndicatorGroup> groups = [];
        foreach ((string name, string? members, bool allowsNone) in declared)
        {
            if (groups.Exists(group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            {
                throw Refusal($"{Show.Quoted(name)} is declared twice");
            }

            int[] columns = members is null
                ? ByPrefix(name, prefixes)
                : [.. members.Split('+', StringSplitOptions.TrimEntries).SelectMany(Listed)];
            foreach (int column in columns)
            {
                string described = model.QuotedNameOf(column);
                if (model.KindOf(column) == ColumnKind.Categorical)
                {
                    throw Refusal($"the model encodes {described} itself, so --free can name it with no declaration");
                }

                if (!owners.TryAdd(column, name))
                {
                    throw Refusal($"{described} is in {Show.Quoted(owners[column])} and again in {Show.Quoted(name)}");
                }
            }

            // A lone indicator is 0 for the other category. So are those in use, for a category whose own the model ignores.
            int[] used = Array.FindAll(columns, column => model.KindOf(column) != ColumnKind.Unused);
            groups.Add(new(name, used, allowsNone || columns.Length == 1 || used.Length < columns.Length));
        }

        return [.. groups];
    }

    /// <summary>Whether a column is named as an indicator of the group would be.</summary>
    public static bool IsIndicatorName(string column, string group) =>
        column.Length > group.Length
        && Joiners.Contains(column[group.Length])
        && column.StartsWith(group, StringComparison.OrdinalIgnoreCase);

    private static (string Name, string? Members, bool AllowsNone) Split(string entry)
    {
        bool allowsNone = entry.EndsWith(NoneSuffix, StringComparison.Ordinal);
        string[] parts = (allowsNone ? entry[..^NoneSuffix.Length] : entry).Split('=', 2, StringSplitOptions.TrimEntries);
        return parts.Contains("")
            ? throw Refusal($"expected NAME, NAME=FIRST-LAST or NAME=A+B, but found {Show.Quoted(entry)}")
            : (parts[0], parts.ElementAtOrDefault(1), allowsNone);
    }

    private static UsageException Refusal(string cause) => new("--one-hot: " + cause);

    // Where "job" and "job_type" are both declared, "job_type_a" belongs to the longer.
    private int[] ByPrefix(string name, string[] prefixes)
    {
        string[] names = [.. model.ColumnNames];
        bool Belongs(int column) =>
            IsIndicatorName(names[column], name)
            && !Array.Exists(prefixes, other => other.Length > name.Length && IsIndicatorName(names[column], other));
        IEnumerable<string> stems = names.Select(column => column[..Math.Max(0, column.AsSpan().LastIndexOfAny(Joiners))]);
        return Enumerable.Range(0, names.Length).Where(Belongs).ToArray() is [_, ..] columns ? columns
            : lookup.Find(name) is int lone ? [lone]
            : throw Refusal(
                names.Length == 0
                    ? $"the model's columns have no names, so give the indices of the indicators, such as {name}=5-9"
                    : $"no column's name starts with {Show.Quoted(name + "_")}{Suggestion.For(name, stems)}"
            );
    }

    private IEnumerable<int> Listed(string member) =>
        (lookup.Find(member) ?? lookup.AtIndex(member)) is int column ? [column]
        : member.Split('-') is not [string from, string to] || !from.Concat(to).All(char.IsAsciiDigit)
            ? throw Refusal(lookup.NotFound(member))
        : (lookup.AtIndex(from), lookup.AtIndex(to)) is (int first, int last) && first <= last
            ? Enumerable.Range(first, last - first + 1)
        : throw Refusal(
            $"{Show.Quoted(member)} is not a rising range of indices "
                + $"from {model.FirstIndex} to {model.FirstIndex + model.ColumnCount - 1}"
        );
}
