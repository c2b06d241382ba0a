using System.Buffers;
using System.ComponentModel;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SaverGen.Binding;

/// <summary>Writes a value as its text, and reads that or a number. It is public for source-generated contexts.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TextJsonConverter<T> : JsonConverter<T>
    where T : struct, IParsable<T>
{
    /// <inheritdoc/>
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return reader.TokenType is JsonTokenType.String or JsonTokenType.Number
                ? T.Parse(JsonText.Of(ref reader), provider: null)
                : throw JsonText.WrongToken(reader.TokenType, $"a {typeof(T).Name} such as \"10\" or \"5%\"");
        }
        catch (FormatException fault)
        {
            throw new JsonException(fault.Message, fault);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WriteStringValue(value.ToString());
    }
}

internal static class JsonText
{
    /// <summary>A string's value, or a number or a truth value as it is written.</summary>
    public static string Of(ref Utf8JsonReader reader) =>
        reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName
            ? reader.GetString()!
            : Encoding.UTF8.GetString(reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan);

    public static JsonException WrongToken(JsonTokenType token, string expected)
    {
        string found = token switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "an array",
            _ => token.ToString().ToLowerInvariant(),
        };
        return new JsonException($"Expected {expected}, but found {found}.");
    }
}
