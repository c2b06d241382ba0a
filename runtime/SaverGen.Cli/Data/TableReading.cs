namespace SaverGen.Cli.Data;

/// <summary>One way to read a table. Columns are the table's, from 0.</summary>
/// <param name="Inputs">The columns that the model is given, in its order, with <see cref="Absent"/> for an unused one.</param>
/// <param name="Label">The label's column, or <see cref="NoLabel"/>.</param>
/// <param name="LeftOut">The columns that are neither, apart from those that the user left out.</param>
internal sealed record TableReading(int[] Inputs, int Label, int[] LeftOut)
{
    public const int NoLabel = -1,
        Absent = -2;

    // More runs of columns than this would not fit on a line.
    private const int RunsListed = 6;

    public bool IsByName { get; init; }

    public bool HasInnerLabel => Inputs[0] < Label && Label < Inputs[^1];

    /// <summary>Gives the model every one of <paramref name="columns"/> that has no other role.</summary>
    public static TableReading ByPosition(List<int> columns, int label, params int[] leftOut) =>
        new([.. columns.Except([label, .. leftOut])], label, leftOut);

    public string Describe(TableHead head)
    {
        int[] unused = [.. Enumerable.Range(0, head.Width).Except([Label, .. Inputs])];
        return $"features {(IsByName ? "by name" : "by position")} from {List(Array.FindAll(Inputs, column => column != Absent))}, "
            + (Label == NoLabel ? "no label" : $"the label from {head.Describe(Label)}")
            + (unused.Length == 0 ? "" : ", leaving out " + (unused is [int only] ? head.Describe(only) : List(unused)));
    }

    /// <summary>Such as <c>columns 1-4, 7</c>.</summary>
    private static string List(int[] columns)
    {
        List<string> runs = [];
        for (int start = 0, end = 0; start < columns.Length && runs.Count <= RunsListed; start = ++end)
        {
            while (end + 1 < columns.Length && columns[end + 1] == columns[end] + 1)
            {
                end++;
            }

            string run = end == start ? $"{columns[start] + 1}" : $"{columns[start] + 1}-{columns[end] + 1}";
            runs.Add(runs.Count == RunsListed ? "..." : run);
        }

        return (columns.Length == 1 ? "column " : "columns ") + string.Join(", ", runs);
    }
}
