using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SaverGen.Package.Tests;

/// <summary>A copy of the source outside the repository, with nothing built, which all these tests share in turn.</summary>
public sealed partial class Checkout : IDisposable
{
    private static readonly string[] Outputs =
    [
        ".git",
        "bin",
        "obj",
        "out",
        "artifacts",
        "TestResults",
        "BenchmarkDotNet.Artifacts",
        ".mypy_cache",
    ];

    private readonly Scratch _scratch = new();
    private readonly Lazy<string> _feed;

    public Checkout()
    {
        Root = _scratch.PathOf("source");
        Copy(Repository.Root, Root);
        _feed = new(() =>
        {
            Dotnet(Root, "pack", "SaverGen.sln", "-o", _scratch.PathOf("feed"));
            return _scratch.PathOf("feed");
        });
    }

    public static string Version => typeof(Checkout).Assembly.GetName().Version!.ToString(3);

    public string Root { get; }

    /// <summary>A folder with the packed packages.</summary>
    public string Feed => _feed.Value;

    /// <summary>The savergen that was packed, for <c>dotnet</c> to run.</summary>
    public string Tool
    {
        get
        {
            _ = Feed;
            return Path.Combine(Root, "runtime/SaverGen.Tool/bin/Release/net10.0/savergen.dll");
        }
    }

    public string NewFolder(string name) => Directory.CreateDirectory(_scratch.PathOf(name)).FullName;

    public string Model(string name) => Path.Combine(Root, "samples", "models", name);

    // Packages go to a folder of the project's own, so that no earlier build of this version is picked up.
    public string PackageReference(string id) =>
        $"""
            <PropertyGroup>
              <RestoreAdditionalProjectSources>{Feed}</RestoreAdditionalProjectSources>
              <RestorePackagesPath>{NewFolder("packages")}</RestorePackagesPath>
            </PropertyGroup>
            <ItemGroup><PackageReference Include="{id}" Version="{Version}" /></ItemGroup>
            """;

    /// <summary>The folder of a new console project outside the checkout, with every analyzer on.</summary>
    public string NewApp(string name, string framework, string reference, string items, string program)
    {
        string app = NewFolder(name);
        File.WriteAllText(
            Path.Combine(app, "App.csproj"),
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>{framework}</TargetFramework>
                <RollForward>Major</RollForward>
                <GenerateDocumentationFile>true</GenerateDocumentationFile>
                <AnalysisLevel>latest-all</AnalysisLevel>
              </PropertyGroup>
              {reference}
              <ItemGroup>{items}</ItemGroup>
            </Project>
            """
        );
        File.WriteAllText(Path.Combine(app, "Program.cs"), program);
        return app;
    }

    public void Dispose()
    {
        // Git's objects are read-only, which stops their removal on Windows.
        Array.ForEach(Directory.GetFiles(_scratch.Folder, "*", SearchOption.AllDirectories), file =>
            File.SetAttributes(file, FileAttributes.Normal)
        );
        _scratch.Dispose();
    }

    /// <summary>Runs the SDK, which must succeed without a warning. A package audit's warnings are not ours to fix here.</summary>
    internal static ProcessResult Dotnet(string folder, params string[] arguments)
    {
        ProcessResult result = Run(folder, "dotnet", arguments).Succeeded();
        Assert.DoesNotContain(result.Lines, Warning().IsMatch);
        return result;
    }

    internal static ProcessResult Run(string folder, string program, params string[] arguments) =>
        ProcessResult.Run(Start(folder, program, arguments));

    internal static ProcessStartInfo Start(string folder, string program, params string[] arguments)
    {
        ProcessStartInfo start = new(program, arguments) { WorkingDirectory = folder };
        foreach (
            string inherited in start
                .Environment.Keys.Where(key => key.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase))
                .ToArray()
        )
        {
            start.Environment.Remove(inherited);
        }

        // A build node that lingered would keep the output pipe open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        return start;
    }

    [GeneratedRegex(@": (\w+ )*warning (?!NU1)")]
    private static partial Regex Warning();

    private static void Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (
            FileSystemInfo entry in new DirectoryInfo(from).EnumerateFileSystemInfos().Where(entry => !Outputs.Contains(entry.Name))
        )
        {
            if (entry is FileInfo file)
            {
                file.CopyTo(Path.Combine(to, entry.Name));
            }
            else
            {
                Copy(entry.FullName, Path.Combine(to, entry.Name));
            }
        }
    }
}

[CollectionDefinition(nameof(Checkout))]
public sealed class SharedCheckout : ICollectionFixture<Checkout>;
