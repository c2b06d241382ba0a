using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Configuration;

namespace SaverGen.Tests.Binding;

/// <summary>The ways in which an application reads and writes values.</summary>
internal static class Binders
{
    public static JsonSerializerOptions Web { get; } = new(JsonSerializerDefaults.Web);

    public static JsonSerializerOptions WebWithEnumNames { get; } = new(Web) { Converters = { new JsonStringEnumConverter() } };

    /// <summary>With reflection and without, in both namings.</summary>
    public static JsonSerializerOptions[] All { get; } =
    [
        JsonSerializerOptions.Default,
        WebWithEnumNames,
        GeneratedContext.Default.Options,
        new(Web) { TypeInfoResolver = GeneratedContext.Default },
    ];

    /// <summary>The section <c>S</c>, with settings such as <c>Age=10</c>. One without a key is the section's own value.</summary>
    public static IConfigurationSection Section(params string[] settings) =>
        new ConfigurationBuilder()
            .AddInMemoryCollection(
                settings
                    .Select(setting => setting.Split('=', 2))
                    .ToDictionary(pair => ("S:" + pair[0]).TrimEnd(':'), string? (pair) => pair[1])
            )
            .Build()
            .GetSection("S");

    public static T RoundTrip<T>(T value, JsonSerializerOptions options) =>
        JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value, options), options)!;
}

[JsonSerializable(typeof(ColumnRadius))]
[JsonSerializable(typeof(Perturbation))]
[JsonSerializable(typeof(CategoryChange))]
[JsonSerializable(typeof(Interval))]
[JsonSerializable(typeof(Verdict))]
[JsonSerializable(typeof(CertifiedRadius))]
[JsonSerializable(typeof(VerifyOptions))]
[JsonSerializable(typeof(LoadOptions))]
[JsonSerializable(typeof(ModelNote))]
internal sealed partial class GeneratedContext : JsonSerializerContext;
