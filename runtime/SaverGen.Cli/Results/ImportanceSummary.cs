using System.Text.Json;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>What <c>importance</c> found in each region, smallest first, over all samples or for one.</summary>
internal sealed record ImportanceSummary(
    SvmVerifier Verifier,
    ImportanceTally[] Tallies,
    string Description,
    long? SampleIndex,
    RunResult Run
) : ISummary
{
    public const string ImportanceMeans =
        "roughly how far the column alone can move the predicted label's margin over its closest rival, either way";

    private const int ColumnsNamed = 3,
        NarrowestName = 6,
        WidestName = 40,
        RoundedWidth = 9;

    public string Subject => SampleIndex is long index ? $"Sample {index}" : $"The mean over {SummaryText.Samples(Run)}";

    /// <summary>Writes a row for each region and column. Numbers are rounded where they are for people.</summary>
    public void WriteRows(ResultOutput output, bool rounded)
    {
        ColumnImportance[][] tables = Array.ConvertAll(Tallies, tally => tally.Ranked());
        bool isSweep = tables.Length > 1;
        Field[] fields =
        [
            new("radius", 6),
            new("column", Math.Clamp(tables[0].Max(column => column.Name.Length), NarrowestName, WidestName)),
            new("importance", RoundedWidth),
            new("share", 6),
            new("fixed", Field.NotInText),
        ];
        if (output.Start(isSweep ? fields : fields[1..], rowsName: "columns") is not RowWriter rows)
        {
            return;
        }

        foreach ((ImportanceTally tally, ColumnImportance[] table) in Tallies.Zip(tables))
        {
            foreach (ColumnImportance column in table)
            {
                if (isSweep)
                {
                    rows.Number(tally.Region.Radius);
                }

                rows.Text(column.Name);
                if (rounded)
                {
                    rows.Text(column.IsFixed ? "fixed" : Show.Rounded(column.Mean));
                    rows.Text(column.IsFixed ? null : Show.Percent(column.Share));
                }
                else
                {
                    rows.Number(column.Mean);
                    rows.Number(column.Share);
                }

                rows.Flag(column.IsFixed);
                rows.EndRow();
            }
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("summary");
        json.WriteNumberOrNull("radius", Tallies[^1].Region.Radius);
        json.WriteRegion(Tallies[^1].Region);
        json.WriteNumber("samples", Run.Samples);
        json.WriteNumberOrNull("sample", SampleIndex);
        json.WriteRun(Run, Verifier);
        json.WriteEndObject();
    }

    public IEnumerable<string> Lines()
    {
        ColumnImportance[] ranked = Tallies[^1].Ranked();
        string[] leaders =
        [
            .. ranked.Where(column => column.Share > 0).Take(ColumnsNamed).Select(each => $"{each.Name} ({Show.Percent(each.Share)})"),
        ];
        yield return $"{Subject}, with {Description}:";
        yield return leaders.Length == 0
            ? "  no column moves the margin"
            : $"  most important{(Tallies.Length > 1 ? " at the largest radius" : "")}: {string.Join(", ", leaders)}";
        yield return $"Importance is {ImportanceMeans}.";
        if (ranked.Count(column => column.IsFixed) is > 0 and int count)
        {
            yield return $"The region fixes {Show.Count(count, "column")}, and says nothing of how much a fixed one matters.";
        }

        yield return Run.Layout;
        yield return SummaryText.Speed(Run, Verifier, null);
    }
}
