using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace SaverGen.Tests.Generator;

public class CancellationTests
{
    // The compiler throws by itself between steps, so only the unread text shows that the generator heeded the token.
    [Fact]
    public void Cancelling_stops_a_model_that_is_being_read()
    {
        using CancellationTokenSource cancellation = new();
        CancellingText text = new(Trial.Create("rbf", Hazard.None, 0, features: 100, vectors: 300).Machine.ToText(), cancellation);
        GeneratorDriver driver = Compiler
            .Driver()
            .AddAdditionalTexts([new ModelFileOf(text)])
            .WithUpdatedAnalyzerConfigOptions(new EveryFileIsAModel());

        Assert.ThrowsAny<OperationCanceledException>(() => driver.RunGenerators(Compiler.Compilation(), cancellation.Token));
        Assert.InRange(text.CharactersRead, 1, text.Length / 2);
    }

    /// <summary>Cancels as soon as any of it is read.</summary>
    private sealed class CancellingText(string text, CancellationTokenSource cancellation) : SourceText
    {
        public int CharactersRead { get; private set; }

        public override Encoding? Encoding => null;

        public override int Length => text.Length;

        public override char this[int position] => text[position];

        public override void CopyTo(int sourceIndex, char[] destination, int destinationIndex, int count)
        {
            cancellation.Cancel();
            CharactersRead += count;
            text.CopyTo(sourceIndex, destination, destinationIndex, count);
        }
    }

    private sealed class ModelFileOf(SourceText text) : AdditionalText
    {
        public override string Path => "m.svm";

        public override SourceText GetText(CancellationToken cancellationToken = default) => text;
    }

    private sealed class EveryFileIsAModel : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => Compiler.Options().GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => Compiler.Options().GetOptions(tree);

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) =>
            Compiler.Options().GetOptions(new ModelText(textFile.Path, null, ("SvmClass", "Classifier")));
    }
}
