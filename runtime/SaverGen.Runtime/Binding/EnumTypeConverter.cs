using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace SaverGen.Binding;

/// <summary>Lets configuration and MVC read a generated enum from the model's spelling. It is for generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EnumTypeConverter : EnumConverter
{
    private readonly EnumSpellings _spellings;

    /// <summary>Called by <see cref="TypeDescriptor"/>, with the enum's type.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "An enum's fields are never trimmed.")]
    public EnumTypeConverter(Type type)
        : base(type) => _spellings = new(type);

    /// <inheritdoc/>
    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is string text ? Enum.ToObject(EnumType, _spellings.FromText(text)) : base.ConvertFrom(context, culture, value);

    /// <inheritdoc/>
    public override object? ConvertTo(ITypeDescriptorContext? context, CultureInfo? culture, object? value, Type destinationType) =>
        destinationType == typeof(string) && value is Enum member
            ? _spellings.KeyOf(Convert.ToInt32(member, CultureInfo.InvariantCulture), member.ToString())
            : base.ConvertTo(context, culture, value, destinationType);
}
