using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>The attributes that let JSON, configuration and MVC read the generated types. docs/binding.md has the rules.</summary>
internal static class BindingAttributes
{
    private const string Json = "global::System.Text.Json.Serialization",
        Binding = "global::SaverGen.Binding";

    public static string NoUnknownMembers => $"[{Json}.JsonUnmappedMemberHandling({Json}.JsonUnmappedMemberHandling.Disallow)]";

    public static string CategoryConverter(string type) => JsonConverter("Category", type);

    public static string[] OfCategories(string type, Column column) =>
        [.. OfEnum(column.CategoryType, column.Categories), CategoryConverter(type)];

    public static string[] OfLabels(string type, string[] labels) =>
        [.. OfEnum(CategoryType.Text, labels), JsonConverter("Label", type)];

    private static string JsonConverter(string kind, string type) =>
        $"[{Json}.JsonConverter(typeof({Binding}.{kind}JsonConverter<{type}>))]";

    private static string[] OfEnum(CategoryType comparison, IEnumerable<string> spellings) =>
        [
            $"[{Binding}.Spellings({string.Join(", ", [Literals.Of((int)comparison), .. spellings.Select(Quoting.Quote)])})]",
            $"[global::System.ComponentModel.TypeConverter(typeof({Binding}.EnumTypeConverter))]",
        ];
}
