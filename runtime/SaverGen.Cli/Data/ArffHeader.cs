using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>The declarations of Weka's ARFF, down to <c>@data</c>.</summary>
/// <param name="Names">The attributes, which are the table's columns.</param>
/// <param name="Omitted">What each is in a sparse row that leaves it out: zero, or a nominal attribute's first value.</param>
/// <param name="FirstLine">The line of the first attribute.</param>
/// <param name="ClassColumn">The last attribute if it is nominal, which Weka takes for the class.</param>
internal sealed record ArffHeader(string[] Names, string[] Omitted, long FirstLine, int? ClassColumn)
{
    public static bool Recognises(string head)
    {
        foreach (ReadOnlySpan<char> line in head.AsSpan().EnumerateLines())
        {
            if (line.Trim() is [not '%', ..] content)
            {
                return content.StartsWith("@relation", StringComparison.OrdinalIgnoreCase)
                    || content.StartsWith("@attribute", StringComparison.OrdinalIgnoreCase);
            }
        }

        return false;
    }

    /// <summary>Leaves <paramref name="text"/> after the <c>@data</c> line.</summary>
    public static ArffHeader Read(TextSource text)
    {
        List<string> names = [],
            omitted = [];
        long firstLine = 0;
        bool lastIsNominal = false;
        while (text.TryReadLine(out ReadOnlySpan<char> line))
        {
            var words = new ArffWords(line.ToString(), text.Fault);
            string keyword = words.AtEnd ? "" : words.Next();
            switch (keyword.ToUpperInvariant())
            {
                case "@ATTRIBUTE":
                    firstLine = names.Count == 0 ? text.Line : firstLine;
                    names.Add(words.Next());
                    lastIsNominal = words.Take('{');
                    string type = words.Next();
                    omitted.Add(lastIsNominal ? type : "0");
                    if (!lastIsNominal && type.Equals("relational", StringComparison.OrdinalIgnoreCase))
                    {
                        throw text.Fault(
                            "this is multi-instance ARFF, with a relational attribute; flatten it to a row for each sample"
                        );
                    }

                    break;
                case "@DATA" when names.Count > 0 && words.AtEnd:
                    return new([.. names], [.. omitted], firstLine, lastIsNominal ? names.Count - 1 : null);

                // KEEL's files are ARFF with inputs and outputs listed.
                case "" when words.AtEnd:
                case "@RELATION" or "@INPUT" or "@INPUTS" or "@OUTPUT" or "@OUTPUTS":
                    break;
                default:
                    throw text.Fault($"expected ARFF's @attribute lines and then @data, but found {Show.Quoted(line.Trim())}");
            }
        }

        throw text.Fault("the ARFF file ends before its @data line");
    }
}
