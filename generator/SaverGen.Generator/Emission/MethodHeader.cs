namespace SaverGen.Generator.Emission;

/// <summary>What stands above a generated method's body.</summary>
/// <param name="Summary">What the method does, as XML documentation.</param>
/// <param name="Start">Its modifiers, return type and name.</param>
/// <param name="Parameters">Its parameters.</param>
internal sealed record MethodHeader(string Summary, string Start, params Parameter[] Parameters)
{
    // A longer signature gets a line for each parameter.
    private const int LongestSignature = 120;

    public string[] Attributes { get; init; } = [];

    public string[] Declarations => [.. Parameters.Select(parameter => parameter.Declaration)];

    public IEnumerable<string> Lines() =>
        [$"/// <summary>{Summary}</summary>", .. ParameterDocumentation(), .. Attributes, .. Signature()];

    // Private methods are many, and only pass on what a public one was given.
    private IEnumerable<string> ParameterDocumentation() =>
        Start.StartsWith("public ", StringComparison.Ordinal)
            ? Parameters.Select(parameter => $"/// <param name=\"{parameter.Name}\">{parameter.Meaning}</param>")
            : [];

    private IEnumerable<string> Signature()
    {
        string oneLine = $"{Start}({string.Join(", ", Declarations)})";
        return oneLine.Length <= LongestSignature
            ? [oneLine]
            : [Start + "(", .. Declarations.Select((text, index) => $"    {text}{(index < Parameters.Length - 1 ? "," : ")")}")];
    }
}
