using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace SaverGen.Tests.Binding;

/// <summary>The generated records and enums. SaverGen.Package.Tests has them under a source-generated context.</summary>
public class TypedBindingTests
{
    // The label is ">50K" above the age of 40.
    private const string Text = """
        savergen-model 2
        source "test"
        features 1
        columns 3
        first-index 1
        name "age"
        name "work"
        name "deck"
        encoded 1
        column numeric
        scale 1 0 1 1 0
        column categorical
        category-type text
        category "Private"
        gives
        category "Self-emp-inc"
        gives
        category "Unseen"
        gives
        unknown
        column categorical
        category-type number
        category "1"
        gives
        category "2"
        gives
        category "3"
        gives
        missing
        label-type text
        label ">50K"
        label "<=50K"
        scheme one-vs-one
        zero-score second
        tied-votes first
        kernel linear
        bias-scale 1
        vector-type weights
        vectors 1
        vector 1:1
        score -40 1:1
        end
        """;

    private static readonly Type Model = Compiler.Build(new ModelText("m.svm", Text, ("SvmClass", "Model"))).GetType("App.Model")!;

    private static Type Input => Model.GetNestedType("Input")!;

    private static Type Tolerances => Model.GetNestedType("Tolerances")!;

    [Theory]
    [InlineData("1", Outcome.Robust)]
    [InlineData("10", Outcome.Refuted)]
    [InlineData("4%", Outcome.Robust)]
    [InlineData("5%", Outcome.Refuted)]
    public void Bound_tolerances_give_the_verdict_of_their_radius(string radius, Outcome expected)
    {
        dynamic row = Row("\"Private\"");
        IConfigurationSection section = Binders.Section("age=" + radius, "Work=any");
        object read = JsonSerializer.Deserialize($$"""{"Age": "{{radius}}", "Work": "Any"}""", Tolerances)!;
        dynamic[] copies =
        [
            read,
            JsonSerializer.Deserialize(JsonSerializer.Serialize(read, Binders.Web), Tolerances, Binders.Web)!,
            section.Get(Tolerances)!,
            FromSettings(section),
        ];
        foreach (dynamic tolerances in copies)
        {
            Assert.Equal(read, (object)tolerances);
            Assert.Equal(expected, (Outcome)row.Verify(tolerances).Outcome);
        }

        Assert.StartsWith($"Tolerances {{ Age = {radius}, Work = Any,", read.ToString());
    }

    [Theory]
    [InlineData("""{"Age": {}}""")]
    [InlineData("""{"Age": null, "Work": 1, "OtherNumbers": {}}""")]
    [InlineData("""{"Aeg": 10}""")]
    [InlineData("""{"age": 10}""")]
    [InlineData("""{"OtherNumbers": null}""")]
    public void Tolerances_that_would_be_lost_are_refused(string json) =>
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize(json, Tolerances));

    [Theory]
    [InlineData("Aeg=10", "no member 'Aeg', only Age, Work")]
    [InlineData("Age=", "Age must be a radius")]
    [InlineData("Age:Absolute=10", "no member 'Age:Absolute'")]
    [InlineData("Work=5%", "Work must be None or Any")]
    [InlineData("=10", "No tolerance is given")]
    public void The_constructor_ignores_no_setting(string setting, string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<Exception>(() => FromSettings(Binders.Section(setting))).GetBaseException().Message);

    [Theory]
    [InlineData("\"Self-emp-inc\"", "SelfEmpInc", "Self-emp-inc")]
    [InlineData("\"selfEmpInc\"", "SelfEmpInc", "Self-emp-inc")]
    [InlineData("1", "SelfEmpInc", "Self-emp-inc")]
    [InlineData("\"Unseen\"", "UnseenValue", "Unseen")]
    [InlineData("-1", "Unseen", "Unseen_")]
    public void A_category_is_read_by_spelling_name_or_position_and_written_by_spelling(string json, string member, string written)
    {
        foreach (JsonSerializerOptions options in new[] { JsonSerializerOptions.Default, Binders.WebWithEnumNames })
        {
            object row = Row(json, options: options);
            Assert.Equal(member, Input.GetProperty("Work")!.GetValue(row)!.ToString());
            Assert.Contains($":\"{written}\",", JsonSerializer.Serialize(row, options));
            Assert.Equal(row, JsonSerializer.Deserialize(JsonSerializer.Serialize(row, options), Input, options));
        }

        Assert.Equal(member, Binders.Section("=" + json.Trim('"')).Get(Model.GetNestedType("WorkCategory")!)!.ToString());
    }

    [Theory]
    [InlineData("\"1\"", "Value1")]
    [InlineData("\"2.0\"", "Value2")]
    [InlineData("3", "Value3")]
    [InlineData("null", null)]
    public void A_category_that_is_a_number_is_never_taken_for_a_position(string json, string? member) =>
        Assert.Equal(member, Input.GetProperty("Deck")!.GetValue(Row("0", deck: json))?.ToString());

    [Theory]
    [InlineData("\"Self-emp\"", "null", "'Self-emp' is no WorkCategory. The model has 'Private', 'Self-emp-inc'")]
    [InlineData("3", "null", "'3' is no WorkCategory")]
    [InlineData("\"Private, SelfEmpInc\"", "null", "is no WorkCategory")]
    [InlineData("null", "null", "but found null")]
    [InlineData("{}", "null", "but found an object")]
    [InlineData("0", "1", "could be a category of DeckCategory or the position of one")]
    [InlineData("0", "\"0\"", "'0' is no DeckCategory")]
    public void Any_other_category_is_refused(string work, string deck, string cause) =>
        Assert.Contains(cause, Assert.Throws<JsonException>(() => Row(work, deck)).Message);

    [Fact]
    public void A_label_binds_its_spelling_and_is_written_as_any_enum_is()
    {
        Type label = Model.GetNestedType("Label")!;
        object low = Enum.ToObject(label, 1);
        Assert.Equal(low, JsonSerializer.Deserialize("\"<=50K\"", label));
        Assert.Equal(low, JsonSerializer.Deserialize("1", label));
        Assert.Equal(low, Binders.Section("=<=50K").Get(label));
        Assert.Equal("1", JsonSerializer.Serialize(low));
        Assert.Equal($"\"{low}\"", JsonSerializer.Serialize(low, Binders.WebWithEnumNames));
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize("2", label));

        Type counts = typeof(Dictionary<,>).MakeGenericType(label, typeof(int));
        Assert.Equal($$"""{"{{low}}":7}""", JsonSerializer.Serialize(JsonSerializer.Deserialize("""{"<=50K": 7}""", counts)));
    }

    private static object FromSettings(IConfigurationSection section) =>
        Activator.CreateInstance(Tolerances, section.AsEnumerable(makePathsRelative: true))!;

    private static object Row(string work, string deck = "null", JsonSerializerOptions? options = null) =>
        JsonSerializer.Deserialize($$"""{"Age": 42, "Work": {{work}}, "Deck": {{deck}}}""", Input, options)!;
}
