namespace SaverGen.Generator.Emission;

/// <summary>A parameter of a generated method.</summary>
/// <param name="Type">Its type, with any modifier.</param>
/// <param name="Name">Its name.</param>
/// <param name="Meaning">What it holds, as XML documentation.</param>
internal sealed record Parameter(string Type, string Name, string Meaning)
{
    public static readonly Parameter Point = new("ReadOnlySpan<double>", "point", "The value of each feature.");
    public static readonly Parameter Centre = new("ReadOnlySpan<double>", "centre", "The middle of the box.");
    public static readonly Parameter Radius = new("ReadOnlySpan<double>", "radius", "How far each feature may move either way.");
    public static readonly Parameter Tolerance = new("in Tolerance", "tolerance", "Widens each bound to cover rounding.");

    public string Declaration => $"{Type} {Name}";
}
