using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SaverGen.Binding;

/// <summary>An interval is an object with both its ends. An infinite end, for which JSON has no number, is a string.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class IntervalJsonConverter : JsonConverter<Interval>
{
    private const string Expected = "an interval, which is an object with the numbers Lower and Upper, in order";

    /// <inheritdoc/>
    public override Interval Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw JsonText.WrongToken(reader.TokenType, Expected);
        }

        double lower = double.NaN,
            upper = double.NaN;
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string name = reader.GetString()!.ToUpperInvariant();
            reader.Read();
            ref double end = ref name == "LOWER" ? ref lower : ref upper;
            if (
                name is not ("LOWER" or "UPPER")
                || !double.TryParse(JsonText.Of(ref reader), NumberStyles.Float, CultureInfo.InvariantCulture, out end)
            )
            {
                throw new JsonException($"Expected {Expected}.");
            }
        }

        try
        {
            return new Interval(lower, upper);
        }
        catch (ArgumentException fault)
        {
            throw new JsonException($"Expected {Expected}.", fault);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Interval value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(options);
        writer.WriteStartObject();
        WriteEnd(nameof(value.Lower), value.Lower);
        WriteEnd(nameof(value.Upper), value.Upper);
        writer.WriteEndObject();

        void WriteEnd(string name, double end)
        {
            writer.WritePropertyName(options.PropertyNamingPolicy?.ConvertName(name) ?? name);
            if (double.IsFinite(end) && !options.NumberHandling.HasFlag(JsonNumberHandling.WriteAsString))
            {
                writer.WriteNumberValue(end);
            }
            else
            {
                writer.WriteStringValue(end.ToString(CultureInfo.InvariantCulture));
            }
        }
    }
}
