using System.Reflection;

namespace SaverGen.Testing;

/// <summary>Finds the checkout's own files, and the outside ones that some tests need.</summary>
internal static class Repository
{
    public static string Root { get; } =
        typeof(Repository)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(attribute => attribute.Key == "RepositoryRoot")
            .Value!;

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A path in the reference material (published models, third-party files). Skips the test without it.</summary>
    public static string Reference(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("SAVERGEN_REFERENCE") ?? PathOf("../shared");
        string path = Path.Combine(folder, relative);
        Skip.IfNot(Path.Exists(path), $"Needs {relative}: set SAVERGEN_REFERENCE to the folder that holds it.");
        return path;
    }

    /// <summary>A peer program on the PATH. Skips the test without it.</summary>
    public static string Peer(string program)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
        Skip.If(path is null, $"Needs {program} on the PATH.");
        return path;
    }
}
