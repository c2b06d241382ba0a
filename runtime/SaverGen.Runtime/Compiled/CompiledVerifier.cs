using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using SaverGen.Engines;
using SaverGen.Engines.Narrow;
using SaverGen.Models;
using SaverGen.Packing;

namespace SaverGen.Compiled;

/// <summary>The base of generated classifiers. This namespace is for generated code alone.</summary>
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
    private CompiledEngine(string name, Engine engine) => Engine = engine with { Name = name };

    internal Engine Engine { get; }

    /// <summary>Vector loops over the constants, specialised to <typeparamref name="TShape"/>.</summary>
    public static CompiledEngine Tables<TShape>(string[] constants)
        where TShape : struct, IModelShape => new("tables", EngineFactory.Create(Unpack<TShape>(constants), default(TShape)));

    /// <summary>A linear model's straight-line code.</summary>
    public static CompiledEngine UnrolledLinear<TModel>(string[] constants)
        where TModel : struct, IUnrolledLinearModel =>
        new("unrolled", EngineFactory.Linear(Unpack<TModel>(constants), default(TModel)));

    /// <summary>
    /// A kernel model's straight-line code. The constants serve Taylor bounds, searches, and regions that are not boxes.
    /// </summary>
    public static CompiledEngine UnrolledKernel<TModel>(string[] constants)
        where TModel : struct, IUnrolledKernelModel => new("unrolled", EngineFactory.Generated<TModel>(Unpack<TModel>(constants)));

    /// <summary>A polynomial model's primal form as straight-line code. The constants serve its bounds, and close calls.</summary>
    public static CompiledEngine UnrolledPolynomial<TModel>(string[] constants)
        where TModel : struct, IUnrolledPolynomialModel
    {
        PreparedModel model = Unpack<TModel>(constants);
        return new(
            "unrolled",
            EngineFactory.Narrow<PolynomialKernel, TModel, UnrolledPrimalScores<TModel>>(model, default, new(model))
        );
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
