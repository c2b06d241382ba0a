namespace SaverGen.Models;

/// <summary>How the library that made a model rounds when it predicts. No proof depends on this; a warning does.</summary>
/// <param name="Library">Its name, for people.</param>
/// <param name="IsSingle">
/// Whether it holds the sample, the kernels and their products with the coefficients in single precision.
/// </param>
internal sealed record SourceArithmetic(string Library, bool IsSingle)
{
    // The terms' errors add like independent ones. A term takes a few roundings, and this leaves room for bad luck.
    private const double RoundingsPerTerm = 8;

    /// <summary>Each library, by the start of <see cref="ModelHeader.Format"/>.</summary>
    private static readonly (string Format, SourceArithmetic Arithmetic)[] Known =
    [
        ("ONNX", new("ONNX Runtime", IsSingle: true) { LargestKernel = float.MaxValue }),
        // OpenCV caps a kernel at a thousandth of the largest float.
        ("OpenCV", new("OpenCV", IsSingle: true) { LargestKernel = float.MaxValue * 1e-3 }),
        ("LIBSVM", new("LIBSVM", IsSingle: false)),
        ("scikit-learn", new("scikit-learn", IsSingle: false)),
    ];

    /// <summary>
    /// Training scales a score so that it is 1 at the nearest well-classified support vectors. A model whose scores are never
    /// off by more than this is well scaled.
    /// </summary>
    public static double NegligibleError => 1e-3;

    /// <summary>A kernel beyond this is capped or overflows, so its error has no bound.</summary>
    public double LargestKernel { get; init; } = double.MaxValue;

    /// <summary>Null for a format whose library is unknown, or loses no more than the runtime does.</summary>
    public static SourceArithmetic? Of(ModelHeader header) =>
        Array.Find(Known, known => header.Format.StartsWith(known.Format, StringComparison.Ordinal)).Arithmetic;

    /// <summary>
    /// A score's error, as a share of the root of its terms' summed squares. Every library adds the terms in double precision,
    /// one class after the other, so its partial sums grow with their number. See docs/derivations.md, "Other libraries' rounding".
    /// </summary>
    public double ErrorShare(int terms) =>
        (RoundingsPerTerm * (IsSingle ? Rounding.SingleUnit : Rounding.Unit)) + (terms * Rounding.Unit);
}
