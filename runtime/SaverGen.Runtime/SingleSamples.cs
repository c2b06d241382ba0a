using System.Buffers;
using System.Diagnostics.CodeAnalysis;

namespace SaverGen.Extensions;

/// <summary>
/// The calls of <see cref="SvmVerifier"/> for samples of <see cref="float"/>. Each value is widened exactly, and the rest is in
/// double precision. They have a namespace of their own because an overload in scope, even an extension, would take the natural
/// type from a method group in C# 12, and would clash with the extensions that users have written for themselves.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "They mirror the overloads of SvmVerifier.")]
public static class SingleSamples
{
    /// <inheritdoc cref="SvmVerifier.Predict"/>
    public static string Predict(this SvmVerifier verifier, ReadOnlySpan<float> sample) =>
        verifier.Labels[verifier.PredictIndex(sample)];

    /// <inheritdoc cref="SvmVerifier.PredictIndex"/>
    public static int PredictIndex(this SvmVerifier verifier, ReadOnlySpan<float> sample)
    {
        using Widened wide = new(sample);
        return verifier.PredictIndex(wide.Sample);
    }

    /// <inheritdoc cref="SvmVerifier.PredictAll"/>
    public static string[] PredictAll(
        this SvmVerifier verifier,
        IReadOnlyList<float[]> samples,
        int? threads = null,
        CancellationToken cancellationToken = default
    ) => verifier.PredictAll(Widen(samples), threads, cancellationToken);

    /// <inheritdoc cref="SvmVerifier.Scores"/>
    public static double[] Scores(this SvmVerifier verifier, ReadOnlySpan<float> sample)
    {
        using Widened wide = new(sample);
        return verifier.Scores(wide.Sample);
    }

    /// <inheritdoc cref="SvmVerifier.ScoreBounds"/>
    public static Interval[] ScoreBounds(
        this SvmVerifier verifier,
        ReadOnlySpan<float> sample,
        Perturbation perturbation,
        Method method = Method.Taylor
    )
    {
        using Widened wide = new(sample);
        return verifier.ScoreBounds(wide.Sample, perturbation, method);
    }

    /// <inheritdoc cref="SvmVerifier.Verify(ReadOnlySpan{double}, in Perturbation, Method)"/>
    public static Verdict Verify(
        this SvmVerifier verifier,
        ReadOnlySpan<float> sample,
        Perturbation perturbation,
        Method method = Method.Taylor
    )
    {
        using Widened wide = new(sample);
        return verifier.Verify(wide.Sample, perturbation, method);
    }

    /// <inheritdoc cref="SvmVerifier.Verify(ReadOnlySpan{double}, in Perturbation, VerifyOptions, CancellationToken)"/>
    public static Verdict Verify(
        this SvmVerifier verifier,
        ReadOnlySpan<float> sample,
        Perturbation perturbation,
        VerifyOptions options,
        CancellationToken cancellationToken = default
    )
    {
        using Widened wide = new(sample);
        return verifier.Verify(wide.Sample, perturbation, options, cancellationToken);
    }

    /// <inheritdoc cref="SvmVerifier.VerifyAll"/>
    public static Verdict[] VerifyAll(
        this SvmVerifier verifier,
        IReadOnlyList<float[]> samples,
        Perturbation perturbation,
        VerifyOptions? options = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default
    ) => verifier.VerifyAll(Widen(samples), perturbation, options, progress, cancellationToken);

    /// <inheritdoc cref="SvmVerifier.CertifyRadius"/>
    public static CertifiedRadius CertifyRadius(
        this SvmVerifier verifier,
        ReadOnlySpan<float> sample,
        Perturbation largest,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        using Widened wide = new(sample);
        return verifier.CertifyRadius(wide.Sample, largest, options, cancellationToken);
    }

    // A null sample becomes an empty one, which the verifier refuses with its position.
    private static double[][] Widen(IReadOnlyList<float[]> samples)
    {
        ArgumentNullException.ThrowIfNull(samples);
        return [.. samples.Select(sample => Array.ConvertAll(sample ?? [], value => (double)value))];
    }

    /// <summary>A sample's doubles in a pooled array, so that a call allocates no more than it would with doubles.</summary>
    private readonly ref struct Widened
    {
        private readonly double[] _room;

        public Widened(ReadOnlySpan<float> sample)
        {
            _room = ArrayPool<double>.Shared.Rent(sample.Length);
            for (int j = 0; j < sample.Length; j++)
            {
                _room[j] = sample[j];
            }

            Sample = _room.AsSpan(0, sample.Length);
        }

        public ReadOnlySpan<double> Sample { get; }

        public void Dispose() => ArrayPool<double>.Shared.Return(_room);
    }
}
