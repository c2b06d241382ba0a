using System.Text.Json.Serialization;

namespace SaverGen;

/// <summary>What a categorical column may become, in a compiled model's <c>Tolerances</c>.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<CategoryChange>))]
public enum CategoryChange
{
    /// <summary>It stays as the sample has it.</summary>
    None = 0,

    /// <summary>It is free: it takes any of the model's categories, as in <see cref="Perturbation.Free"/>.</summary>
    Any = 1,
}
