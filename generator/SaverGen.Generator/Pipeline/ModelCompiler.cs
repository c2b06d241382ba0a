using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SaverGen.Generator.Emission;
using SaverGen.Generator.Emission.TypedInput;
using SaverGen.Models;
using static System.FormattableString;

namespace SaverGen.Generator.Pipeline;

/// <summary>Reads, plans and emits one model. Whatever is wrong with it comes back as a problem.</summary>
internal static class ModelCompiler
{
    public static CompiledModel Compile(ModelRequest request, CancellationToken cancellation)
    {
        SourceText? text = request.File.GetText(cancellation);
        using SourceTextReader? reader = text is null ? null : new(text);
        ConversionHeader? conversion =
            reader?.StartsWith(ConversionHeader.Signature) == true ? ConversionHeader.Parse(reader.ReadLine()) : null;
        string path = conversion?.SourcePath ?? request.File.Path;
        if (MetadataFault(request) is { } fault)
        {
            return Fail(Diagnostics.BadMetadata, path, fault);
        }

        if (request.IsDuplicate)
        {
            return Fail(Diagnostics.DuplicateClass, path, request.FullName);
        }

        if (conversion?.Refusal is { } refusal)
        {
            return Fail(refusal);
        }

        SourceText? range = request.Range?.GetText(cancellation);
        if (reader is null || (request.Range is not null && range is null))
        {
            return reader is null
                ? Fail(Diagnostics.NotText, path, "it is missing, or SaverGen's targets, which convert it to text, are not imported")
                : Fail(Diagnostics.Malformed, request.RangePath, "the range file is missing or is not text");
        }

        try
        {
            ReadOptions options = new()
            {
                FeatureCount = FeatureCount(request),
                ZeroBased = IsOneOf(request.ZeroBased, "true"),
                OpenRange = range is null ? null : () => new SourceTextReader(range),
                RangeFileName = request.Range?.Path,
                LabelNames = request.LabelNames.Length == 0 ? null : LabelNaming.Split(request.LabelNames),
            };
            return Emit(
                request,
                path,
                PreparedModel.From(ModelReader.Read(reader, path, options, cancellation), path, cancellation),
                cancellation
            );
        }
        catch (SvmFormatException exception)
        {
            return Fail(exception);
        }
    }

    private static CompiledModel Emit(ModelRequest request, string path, PreparedModel model, CancellationToken cancellation)
    {
        Strategy strategy =
            IsOneOf(request.Strategy, "unrolled") ? Strategy.Unrolled
            : IsOneOf(request.Strategy, "tables") ? Strategy.Tables
            : StrategyPlanner.Choose(model).Strategy;
        long constants = StrategyPlanner.UnrolledConstants(model);
        if (strategy == Strategy.Unrolled && constants > StrategyPlanner.MostUnrolledConstants)
        {
            return Fail(
                Diagnostics.TooLargeToUnroll,
                path,
                Invariant($"{constants:N0} constants, and the limit is {StrategyPlanner.MostUnrolledConstants:N0}")
            );
        }

        model = NarrowModels.Precompute(model, cancellation);
        ArraySegment<byte> packed = ModelPacker.Pack(ChunkOptimiser.Improve(model, cancellation), cancellation);
        if (packed.Count > ModelPacker.MostBytes)
        {
            string sizes = Invariant(
                $"its tables take {packed.Count >> 20} MB, and the most that is compiled is {ModelPacker.MostBytes >> 20} MB"
            );
            return Fail(Diagnostics.TooLarge, path, sizes + "; read it at run time with SvmVerifier.Load");
        }

        ClassPlan plan = new(
            ClassName.Parse(request.FullName)!,
            !IsOneOf(request.Accessibility, "internal"),
            Path.GetFileName(path),
            model,
            strategy
        );
        string hintName = request.FullName + (request.EarlierNamesakes == 0 ? "" : Invariant($"-{request.EarlierNamesakes}"));
        return new CompiledModel(path, hintName + ".g.cs", ClassEmitter.Emit(plan, packed, cancellation))
        {
            Input = InputPlan.From(plan),
            Notes = model.Header.Notes,
        };
    }

    private static string? MetadataFault(ModelRequest request) =>
        ClassName.Parse(request.FullName) is null
            ? $"SvmClass '{request.FullName}' must be a C# class name, with or without a namespace, "
                + $"and none of {string.Join(", ", ClassName.Members)}"
        : !IsOneOf(request.Strategy, "", "auto", "unrolled", "tables")
            ? $"SvmStrategy is '{request.Strategy}', not auto, unrolled or tables"
        : !IsOneOf(request.Accessibility, "", "public", "internal")
            ? $"SvmAccessibility is '{request.Accessibility}', not public or internal"
        : !IsOneOf(request.ZeroBased, "", "true", "false") ? $"SvmZeroBased is '{request.ZeroBased}', not true or false"
        : request.Features.Length > 0 && FeatureCount(request) is null
            ? $"SvmFeatures is '{request.Features}', not a positive whole number"
        : LabelNaming.Split(request.LabelNames) is null ? $"SvmLabelNames is '{request.LabelNames}', which leaves a quote open"
        : request.RangePath.Length > 0 && request.Range is null
            ? $"SvmRange names '{request.RangePath}', which is not among the AdditionalFiles"
        : null;

    private static int? FeatureCount(ModelRequest request) =>
        int.TryParse(request.Features, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;

    private static bool IsOneOf(string value, params string[] choices) =>
        choices.Contains(value, StringComparer.OrdinalIgnoreCase);

    private static CompiledModel Fail(SvmFormatException exception)
    {
        DiagnosticDescriptor descriptor = exception.Fault switch
        {
            Fault.Binary => Diagnostics.NotText,
            Fault.Unsupported => Diagnostics.Unsupported,
            Fault.TooLarge => Diagnostics.TooLarge,
            _ => Diagnostics.Malformed,
        };
        return Fail(descriptor, exception.FileName, exception.Cause, exception.Line);
    }

    private static CompiledModel Fail(DiagnosticDescriptor descriptor, string path, string detail, long line = 0) =>
        CompiledModel.Failed(new Problem(descriptor, path, line, detail));
}
