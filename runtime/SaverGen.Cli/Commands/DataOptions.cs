using System.CommandLine;
using SaverGen.Cli.Data;

namespace SaverGen.Cli.Commands;

/// <summary>The data file, which of its rows to take, and the flags that settle how to read it.</summary>
internal sealed class DataOptions
{
    private readonly Argument<string> _path = new("DATA")
    {
        Description = "CSV, TSV, ARFF, SAVer, LIBSVM or IDX data, plain or in gzip or zip; - is standard input.",
    };
    private readonly Flag _limit = new("--limit", "N", "Read only the first N samples.");
    private readonly Flag _shard = new("--shard", "K/N", "Take every Nth sample, starting with the Kth. Rows keep their numbers.");
    private readonly Flag _label = new("--label", "COLUMN", "The label's column: first, last, none, a name or a number from 1.");
    private readonly Flag _labelFile = new("--label-file", "FILE", "The IDX file with the labels of IDX images.");
    private readonly Flag _ignore = new("--ignore", "COLUMNS", "Columns to leave out, by name or number, between commas.");
    private readonly Flag _header = new("--header", "yes|no", "Whether the first row names the columns.");
    private readonly Flag _skip = new("--skip", "LINES", "Pass over this many lines at the top of the file.");
    private readonly Flag _separator = new("--separator", "tab|semicolon|comma|bar|space", "What separates the columns.");
    private readonly Flag _decimal = new("--decimal", "point|comma", "The decimal mark.");
    private readonly Flag _encoding = new("--encoding", "NAME", "The encoding of a file that is not Unicode, such as windows-1252.");
    private readonly Flag _firstIndex = new("--first-index", "0|1", "The index that sparse rows give to the model's first feature.");
    private readonly Flag _divide = new("--divide-by", "D", "Divide every value by D, such as 255 for pixels.");

    public void AddTo(Command command)
    {
        command.Arguments.Add(_path);
        command.AddAll(_limit, _shard, _label, _labelFile, _ignore, _header, _skip, _separator, _decimal, _encoding);
        command.AddAll(_firstIndex, _divide);
    }

    public DataSettings Read(ParseResult parse) =>
        new(parse.GetResult(_path)!.Tokens[0].Value)
        {
            Limit = _limit.Count(parse, 1, long.MaxValue) ?? long.MaxValue,
            Shard = _shard.Pair(
                parse,
                '/',
                (k, n) => Flag.IsCount(k) && Flag.IsCount(n) && k <= n,
                "K/N with K from 1 to N, such as 1/4"
            )
                is (double k, double n)
                ? new((int)k, (int)n)
                : new(1, 1),
            Label = _label.Text(parse),
            LabelFile = _labelFile.Text(parse),
            Ignore = _ignore.Text(parse)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
            HasHeader = _header.Choice(parse) is string answer ? answer == "yes" : null,
            SkipLines = (int)(_skip.Count(parse, 0) ?? 0),
            Separator = _separator.Choice(parse) switch
            {
                "tab" => '\t',
                "semicolon" => ';',
                "comma" => ',',
                "bar" => '|',
                "space" => ' ',
                _ => null,
            },
            DecimalComma = _decimal.Choice(parse) is string mark ? mark == "comma" : null,
            Encoding = _encoding.Text(parse),
            FirstIndex = (int?)_firstIndex.Count(parse, 0, 1),
            Divisor = _divide.Number(parse, divisor => divisor > 0, "a number above zero") ?? 1,
        };
}
