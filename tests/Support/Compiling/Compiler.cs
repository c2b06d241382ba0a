using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using SaverGen.Generator;

namespace SaverGen.Testing;

/// <summary>Does in process what a user's build does.</summary>
internal static class Compiler
{
    private static readonly string[] Framework =
    [
        "System.Private.CoreLib",
        "System.Runtime",
        "System.Runtime.Intrinsics",
        "System.Memory",
        "System.ObjectModel",
        "System.ComponentModel.TypeConverter",
        "System.Text.Json",
    ];

    private static readonly MetadataReference[] References =
    [
        .. Framework.Select(name => MetadataReference.CreateFromFile(Assembly.Load(name).Location)),
        MetadataReference.CreateFromFile(typeof(SvmVerifier).Assembly.Location),
    ];

    public static CSharpParseOptions ParseOptions { get; } = new(documentationMode: DocumentationMode.Diagnose);

    /// <summary>Compiles a model file with the given strategy, and returns its classifier.</summary>
    public static SvmVerifier Compile(string modelPath, string strategy = "auto") =>
        Instance(
            Build(new ModelText(modelPath, File.ReadAllText(modelPath), ("SvmClass", "Classifier"), ("SvmStrategy", strategy))),
            "App.Classifier"
        );

    public static SvmVerifier Instance(Assembly assembly, string className) =>
        (SvmVerifier)assembly.GetType(className, throwOnError: true)!.GetProperty("Instance")!.GetValue(null)!;

    public static Assembly Build(params ModelText[] files) => Build(Driver(files), Compilation());

    /// <summary>Throws on any warning, from the generator or from the compiler.</summary>
    public static Assembly Build(GeneratorDriver driver, Compilation compilation)
    {
        driver.RunGeneratorsAndUpdateCompilation(compilation, out Compilation generated, out var problems);
        using MemoryStream image = new();
        Diagnostic[] warnings =
        [
            .. problems.Where(d => d.Severity >= DiagnosticSeverity.Warning),
            .. generated.Emit(image).Diagnostics.Where(d => d.Severity >= DiagnosticSeverity.Warning),
        ];
        if (warnings.Length > 0)
        {
            throw new InvalidOperationException(string.Join<Diagnostic>('\n', warnings));
        }

        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }

    public static GeneratorDriver Driver(params ModelText[] files) =>
        CSharpGeneratorDriver.Create(
            [new SvmGenerator().AsSourceGenerator()],
            files,
            ParseOptions,
            Options(),
            new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true)
        );

    public static AnalyzerConfigOptionsProvider Options(string rootNamespace = "App") => new Provider(rootNamespace);

    public static CSharpCompilation Compilation(params string[] sources) =>
        CSharpCompilation.Create(
            "App",
            sources.Select((source, k) => CSharpSyntaxTree.ParseText(source, ParseOptions, k == 0 ? "" : $"Source{k}.cs")),
            References,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: OptimizationLevel.Release,
                warningLevel: 9999
            )
        );

    private sealed class Provider(string rootNamespace) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => new Values("build_property.", ("RootNamespace", rootNamespace));

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => new Values("");

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) =>
            new Values("build_metadata.AdditionalFiles.", ((ModelText)textFile).Metadata);
    }

    private sealed class Values(string prefix, params (string Key, string Value)[] values) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = values.FirstOrDefault(pair => prefix + pair.Key == key).Value) is not null;
    }
}
