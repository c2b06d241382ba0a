using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SaverGen.Binding;

/// <summary>Reads and writes a generated enum of categories as the model spells them. It is for generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public class CategoryJsonConverter<TEnum> : JsonConverter<TEnum>
    where TEnum : struct, Enum
{
    private protected EnumSpellings Spellings { get; } = new(typeof(TEnum));

    /// <inheritdoc/>
    public override TEnum Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray or JsonTokenType.Null)
        {
            throw JsonText.WrongToken(reader.TokenType, $"a {typeof(TEnum).Name}");
        }

        try
        {
            string text = JsonText.Of(ref reader);
            return Unsafe.BitCast<int, TEnum>(reader.TokenType == JsonTokenType.Number ? FromNumber(text) : Spellings.FromText(text));
        }
        catch (FormatException fault)
        {
            throw new JsonException(fault.Message, fault);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, TEnum value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteStringValue(Spellings.TextOf(Unsafe.BitCast<TEnum, int>(value)));
    }

    /// <inheritdoc/>
    public override TEnum ReadAsPropertyName(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader, typeToConvert, options);

    /// <inheritdoc/>
    public override void WriteAsPropertyName(Utf8JsonWriter writer, TEnum value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(options);
        string name = options.DictionaryKeyPolicy?.ConvertName(value.ToString()) ?? value.ToString();
        writer.WritePropertyName(Spellings.KeyOf(Unsafe.BitCast<TEnum, int>(value), name));
    }

    private protected virtual int FromNumber(string number) => Spellings.FromNumber(number);
}

/// <summary>Also reads a generated <c>Label</c> from the model's spelling. As a number it is its position, as for any enum.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LabelJsonConverter<TEnum> : CategoryJsonConverter<TEnum>
    where TEnum : struct, Enum
{
    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, TEnum value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteNumberValue(Unsafe.BitCast<TEnum, int>(value));
    }

    private protected override int FromNumber(string number) =>
        Spellings.Position(number) ?? throw new FormatException($"No label has the position {number}. Write a label as a string.");
}
