using SaverGen.Models;

namespace SaverGen.Cli.Messages;

/// <summary>What one of the model's columns is called in output: its name, or else the index that sparse data gives it.</summary>
internal static class ColumnName
{
    public static string Of(ModelHeader header, int column) =>
        header.ColumnNames.Length > 0 ? header.ColumnNames[column] : "feature " + Show.Integer(column + header.FirstIndex);

    public static string Describe(ModelHeader header, int column) =>
        header.ColumnNames.Length > 0 ? Show.Quoted(header.ColumnNames[column]) : Of(header, column);
}
