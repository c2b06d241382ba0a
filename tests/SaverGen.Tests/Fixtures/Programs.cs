using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SaverGen.Tests.Fixtures;

/// <summary>Users' programs, compiled together with a model.</summary>
internal static class Programs
{
    /// <summary>The result of <c>App.Program.Run()</c>, with the machine as <c>App.Model</c>. Any warning is an exception.</summary>
    public static object Run(Machine machine, string source, LanguageVersion version = LanguageVersion.CSharp12)
    {
        CSharpParseOptions options = new(version);
        GeneratorDriver driver = Compiler
            .Driver(new ModelText("model.svm", machine.ToText(), ("SvmClass", "Model")))
            .WithUpdatedParseOptions(options);
        Compilation compilation = Compiler
            .Compilation()
            .AddSyntaxTrees(CSharpSyntaxTree.ParseText("#nullable enable\n" + source, options));
        MethodInfo run = Compiler.Build(driver, compilation).GetType("App.Program")!.GetMethod("Run")!;
        return run.CreateDelegate<Func<object>>()();
    }
}
