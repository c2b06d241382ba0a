using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>A model's decision function in 200-bit arithmetic, with no limit on the exponent.</summary>
internal static class Oracle
{
    public static readonly EContext Context = EContext.ForPrecisionAndRounding(200, ERounding.HalfEven).WithPrecisionInBits(true);

    public static EFloat[] Features(Machine machine, double[] row)
    {
        EFloat[] encoded = [.. row.SelectMany(Encode)];
        return machine.Projection is null
            ? encoded
            : [.. machine.Projection.Select(weights => Sum(encoded.Append(EFloat.One).Zip(weights, (x, w) => x.Multiply(Of(w)))))];

        IEnumerable<EFloat> Encode(double cell, int j) =>
            machine.Scaler is { } s ? [Scale(cell, [s.Subtract[j], s.Multiply[j], s.Divide[j], s.Add[j]])]
            : machine.Encoders?[j] is not { } encoder ? [Of(cell)]
            : encoder.Moves(cell) ? encoder.Scales.Select(scale => Scale(cell, scale))
            : encoder.VectorOf(cell).Select(Of);

        static EFloat Scale(double cell, double[] by) =>
            Of(cell).Subtract(Of(by[0])).Multiply(Of(by[1])).Divide(Of(by[2]), Context).Add(Of(by[3]));
    }

    public static EFloat[] Scores(Machine machine, double[] point)
    {
        EFloat[] x = Features(machine, point);
        EFloat[] kernels = [.. machine.Vectors.Select(vector => Kernel(machine.Kernel, vector, x))];
        return
        [
            .. machine.Coefficients.Select(
                (row, score) => Sum(row.Select((w, i) => Of(w).Multiply(kernels[i]))).Add(Of(machine.Biases[score]))
            ),
        ];
    }

    /// <summary>The label, or all the labels of a draw.</summary>
    public static int[] Winners(Machine machine, double[] point) => Winners(machine, Scores(machine, point));

    public static int[] Winners(Machine machine, EFloat[] scores) =>
        machine.Rule.Scheme == Scheme.OneVsRest
            ? [Array.FindIndex(scores, score => scores.All(other => score.CompareTo(other) >= 0))]
            : Winners(machine, pair => scores[pair].Sign);

    public static int[] Winners(Machine machine, Func<int, int> signOfPair)
    {
        int[] votes = new int[machine.Labels];
        for (int i = 0, pair = 0; i < machine.Labels; i++)
        {
            for (int j = i + 1; j < machine.Labels; j++)
            {
                int sign = signOfPair(pair++);
                votes[sign > 0 || (sign == 0 && machine.Rule.ZeroGoesToFirst) ? i : j]++;
            }
        }

        return
        [
            .. Enumerable
                .Range(0, votes.Length)
                .Where(label => votes[label] == votes.Max())
                .Take(machine.Rule.TiesAreDraws ? votes.Length : 1),
        ];
    }

    public static EFloat Of(double value) => EFloat.FromDouble(value);

    /// <summary>A short series for x / 2^32, squared 32 times, in fixed point. The library's own takes milliseconds.</summary>
    public static EFloat Exp(EFloat x)
    {
        // Beyond e^-5000 nothing that a double can multiply it by reaches the smallest double.
        if (x.CompareTo(Of(-5000)) < 0)
        {
            return EFloat.Zero;
        }

        const int Bits = 256,
            Halvings = 32;
        EInteger reduced = x.ScaleByPowerOfTwo(Bits - Halvings).ToEInteger(),
            term = EInteger.One << Bits,
            sum = term;
        for (int k = 1; k <= 13; k++)
        {
            sum += term = ((term * reduced) >> Bits) / k;
        }

        long exponent = -Bits;
        for (int k = 0; k < Halvings; k++)
        {
            sum *= sum;
            int excess = (int)sum.GetUnsignedBitLengthAsInt64() - Bits;
            (sum, exponent) = (sum >> excess, (2 * exponent) + excess);
        }

        return EFloat.Create(sum, exponent);
    }

    public static EFloat Tanh(EFloat x)
    {
        // This near zero the quotient would lose every digit, and the next term of the series is negligible.
        if (x.Abs().CompareTo(Of(1e-25)) < 0)
        {
            return x;
        }

        EFloat decay = Exp(x.Abs().Multiply(-2));
        return EFloat.One.Subtract(decay).Divide(EFloat.One.Add(decay), Context).Multiply(x.Sign);
    }

    public static void AssertHolds(Interval bound, EFloat value, string what = "") =>
        Assert.True(
            Of(bound.Lower).CompareTo(value) <= 0 && value.CompareTo(Of(bound.Upper)) <= 0,
            $"{what}: {bound} misses {value.ToDouble():R}"
        );

    private static EFloat Kernel(Kernel kernel, double[] vector, EFloat[] x)
    {
        if (kernel.Kind == KernelKind.Rbf)
        {
            return Exp(
                Of(-kernel.Gamma)
                    .Multiply(Sum(x.Select((value, j) => value.Subtract(Of(vector[j]))).Select(offset => offset.Multiply(offset))))
            );
        }

        EFloat dot = Sum(x.Select((value, j) => value.Multiply(Of(vector[j])))),
            argument = Of(kernel.Gamma).Multiply(dot).Add(Of(kernel.Coef0));
        return kernel.Kind switch
        {
            KernelKind.Linear => dot,
            KernelKind.Sigmoid => Tanh(argument),
            _ => Enumerable
                .Repeat(argument, kernel.Degree)
                .Aggregate(EFloat.One, (product, factor) => product.Multiply(factor, Context)),
        };
    }

    private static EFloat Sum(IEnumerable<EFloat> terms) => terms.Aggregate(EFloat.Zero, (sum, term) => sum.Add(term));
}
