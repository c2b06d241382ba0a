using SaverGen.Models;

namespace SaverGen.Generator.Emission.TypedInput;

/// <summary>What a model's typed input is made from. It holds none of the weights.</summary>
/// <param name="Class">The class that the types are nested in.</param>
/// <param name="SampleLength">The number of columns, with the unused ones.</param>
/// <param name="Columns">The columns that the model uses.</param>
internal sealed record InputPlan(ClassName Class, int SampleLength, InputColumn[] Columns)
{
    /// <summary>Null if the model gets no typed input.</summary>
    public static InputPlan? From(ClassPlan plan)
    {
        ModelHeader header = plan.Header;
        if (header.ColumnNames.Length == 0 || InputLimits.Excess(header) is not null)
        {
            return null;
        }

        int[] used = [.. InputLimits.UsedColumns(header)];
        string[] properties = MemberNames.OfColumns([.. used.Select(j => header.ColumnNames[j])]);
        return new InputPlan(
            plan.Class,
            header.ColumnCount,
            [.. used.Select((j, k) => new InputColumn(j, header.ColumnNames[j], properties[k], header.Map.ColumnAt(j)))]
        );
    }
}

/// <summary>A column that the model uses.</summary>
/// <param name="Index">Its position in a sample.</param>
/// <param name="Name">The user's text, not yet escaped.</param>
/// <param name="Property">Its name in C#.</param>
/// <param name="Cell">What it may hold.</param>
internal sealed record InputColumn(int Index, string Name, string Property, Column Cell)
{
    public bool IsCategorical => Cell.Kind == ColumnKind.Categorical;
}
