using System.ComponentModel;
using System.Globalization;

namespace SaverGen.Binding;

/// <summary>Lets configuration, MVC and Json.NET read a value from its text or from a number, alike in every culture.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TextTypeConverter<T> : TypeConverter
    where T : struct, IParsable<T>
{
    /// <inheritdoc/>
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) =>
        sourceType == typeof(string) || sourceType == typeof(double) || sourceType == typeof(long);

    /// <inheritdoc/>
    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is string or double or long
            ? T.Parse(Convert.ToString(value, CultureInfo.InvariantCulture)!, provider: null)
            : base.ConvertFrom(context, culture, value);
}
