using System.Diagnostics.CodeAnalysis;

namespace SaverGen.Extensions;

/// <summary>
/// The calls of <see cref="SvmVerifier"/> that take a <see cref="Perturbation"/>, taking it by value, so that F# needs no
/// <c>&amp;</c>.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "They mirror the overloads of SvmVerifier.")]
public static class RegionsByValue
{
    /// <inheritdoc cref="SvmVerifier.ScoreBounds"/>
    public static Interval[] ScoreBounds(
        this SvmVerifier verifier,
        ReadOnlySpan<double> sample,
        Perturbation perturbation,
        Method method = Method.Taylor
    ) => verifier.ScoreBounds(sample, in perturbation, method);

    /// <inheritdoc cref="SvmVerifier.Verify(ReadOnlySpan{double}, in Perturbation, Method)"/>
    public static Verdict Verify(
        this SvmVerifier verifier,
        ReadOnlySpan<double> sample,
        Perturbation perturbation,
        Method method = Method.Taylor
    ) => verifier.Verify(sample, in perturbation, method);

    /// <inheritdoc cref="SvmVerifier.Verify(ReadOnlySpan{double}, in Perturbation, VerifyOptions, CancellationToken)"/>
    public static Verdict Verify(
        this SvmVerifier verifier,
        ReadOnlySpan<double> sample,
        Perturbation perturbation,
        VerifyOptions options,
        CancellationToken cancellationToken = default
    ) => verifier.Verify(sample, in perturbation, options, cancellationToken);

    /// <inheritdoc cref="SvmVerifier.CertifyRadius"/>
    public static CertifiedRadius CertifyRadius(
        this SvmVerifier verifier,
        ReadOnlySpan<double> sample,
        Perturbation largest,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    ) => verifier.CertifyRadius(sample, in largest, options, cancellationToken);
}
