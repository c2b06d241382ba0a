using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using SaverGen.Engines;
using SaverGen.Engines.Linear;
using SaverGen.Engines.Narrow;
using SaverGen.Models;
using SaverGen.Packing;

namespace SaverGen.Compiled;

/// <summary>The base of generated classifiers. This namespace is for generated code; do not call it by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class CompiledVerifier : SvmVerifier
{
    /// <summary>Makes a verifier of a generated engine.</summary>
    [SuppressMessage("ApiDesign", "RS0022", Justification = "SvmVerifier has no protected member to expose.")]
    protected CompiledVerifier(CompiledEngine engine)
        : base(engine?.Engine ?? throw new ArgumentNullException(nameof(engine))) { }
}

/// <summary>Generated code together with its packed constants.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CompiledEngine
{
    private CompiledEngine(Engine engine) => Engine = engine;

    internal Engine Engine { get; }

    /// <summary>Vector loops over the constants, specialised to <typeparamref name="TShape"/>.</summary>
    public static CompiledEngine Tables<TShape>(string[] constants)
        where TShape : struct, IModelShape => new(TableEngine.Create("tables", Unpack<TShape>(constants), default(TShape)));

    /// <summary>A linear model's straight-line code.</summary>
    public static CompiledEngine UnrolledLinear<TModel>(string[] constants)
        where TModel : struct, IUnrolledLinearModel =>
        new(new LinearPairEngine<TModel>("unrolled", Unpack<TModel>(constants), default));

    /// <summary>A kernel model's straight-line code. The constants serve the refined method.</summary>
    public static CompiledEngine UnrolledKernel<TModel>(string[] constants)
        where TModel : struct, IUnrolledKernelModel => new(new UnrolledKernelEngine<TModel>(Unpack<TModel>(constants)));

    /// <summary>A polynomial model's primal form as straight-line code. The constants serve its bounds, and close calls.</summary>
    public static CompiledEngine UnrolledPolynomial<TModel>(string[] constants)
        where TModel : struct, IUnrolledPolynomialModel
    {
        PreparedModel model = Unpack<TModel>(constants);
        return new(TableEngine.Narrow<PolynomialKernel, TModel, UnrolledPrimalScores<TModel>>("unrolled", model, default, new(model)));
    }

    // The loops trust the shape instead of checking each index.
    private static PreparedModel Unpack<TShape>(string[] constants)
        where TShape : struct, IModelShape
    {
        ArgumentNullException.ThrowIfNull(constants);
        PreparedModel model = ModelUnpacker.Unpack(constants);
        TShape shape = default;
        return shape.FeatureCount == model.Header.FeatureCount && shape.LabelCount == model.Header.Labels.Length
            ? model
            : throw new ArgumentException("The constants belong to another model.", nameof(constants));
    }
}
