using SaverGen.Models;

namespace SaverGen.Compiled;

/// <summary>
/// A model's dimensions and kernel parameters. Generated code implements it on a struct that returns constants, and the
/// runtime's loops are then compiled for those constants.
/// </summary>
public interface IModelShape
{
    /// <summary>The length of a support vector. A sample is longer or shorter if the model encodes or projects its columns.</summary>
    int FeatureCount { get; }

    /// <summary>The number of labels.</summary>
    int LabelCount { get; }

    /// <summary>Whether there is a score for each label, and not for each pair.</summary>
    bool IsOneVsRest { get; }

    /// <summary>Whether a pair whose score is zero goes to its first label.</summary>
    bool ZeroGoesToFirst { get; }

    /// <summary>The kernel's gamma, or zero.</summary>
    double Gamma { get; }

    /// <summary>The kernel's constant term, or zero.</summary>
    double Coef0 { get; }

    /// <summary>The kernel's degree, or zero.</summary>
    int Degree { get; }
}

/// <summary>The shape of a model that was read at run time.</summary>
internal readonly struct LoadedShape(ModelHeader header) : IModelShape
{
    public int FeatureCount { get; } = header.FeatureCount;

    public int LabelCount { get; } = header.Labels.Length;

    public bool IsOneVsRest { get; } = header.Rule.Scheme == Scheme.OneVsRest;

    public bool ZeroGoesToFirst { get; } = header.Rule.ZeroGoesToFirst;

    public double Gamma { get; } = header.Kernel.Gamma;

    public double Coef0 { get; } = header.Kernel.Coef0;

    public int Degree { get; } = header.Kernel.Degree;
}
