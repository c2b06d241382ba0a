namespace SaverGen.Formats.Tests;

/// <summary>The <c>savergen</c> program, which the build copies beside the tests.</summary>
internal static class BuiltTool
{
    public static string Path { get; } = AppContext.BaseDirectory + (OperatingSystem.IsWindows() ? "savergen.exe" : "savergen");
}
