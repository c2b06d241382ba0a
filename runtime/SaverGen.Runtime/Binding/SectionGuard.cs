namespace SaverGen.Binding;

/// <summary>
/// Given a section with keys of its own for a struct, the configuration binder makes the default value, ignores the keys that it
/// cannot set, and reports nothing. But it assigns each settable property, so a struct refuses the section with a setter that throws.
/// </summary>
internal static class SectionGuard
{
    public static FormatException Refusal(string type, string cure) =>
        new($"{type} cannot be bound from a configuration section that has keys of its own. {cure}");
}
