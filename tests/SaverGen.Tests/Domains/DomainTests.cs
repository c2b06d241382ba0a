using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Domains;

public class DomainTests
{
    [Fact]
    public void A_negative_factor_swaps_an_intervals_ends() => AssertNear(-6, 2, -2 * new Interval(-1, 3));

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(2, 0, 9)]
    [InlineData(3, -27, 8)]
    public void An_intervals_power_is_its_exact_range(int degree, double lower, double upper) =>
        AssertNear(lower, upper, new Interval(-3, 2).Pow(degree));

    [Fact]
    public void Interval_arithmetic_rounds_outward()
    {
        Oracle.AssertHolds(new Interval(0.1) + new Interval(0.2), Oracle.Of(0.1).Add(Oracle.Of(0.2)));
        Oracle.AssertHolds(new Interval(1e-200) * new Interval(1e-200), Oracle.Of(1e-200).Multiply(Oracle.Of(1e-200)));
        Oracle.AssertHolds(new Interval(1e200) * new Interval(1e200), Oracle.Of(1e200).Multiply(Oracle.Of(1e200)));
        Assert.All([-720.0, 1, 710], x => Oracle.AssertHolds(new Interval(x).Exp(), Oracle.Exp(Oracle.Of(x))));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(double.NaN, 0)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    public void An_interval_must_hold_a_number(double lower, double upper) =>
        Assert.Throws<ArgumentException>(() => new Interval(lower, upper));

    [Fact]
    public void Errors_add_under_subtraction() =>
        AssertNear(-3, 3, (new ReducedAffineForm(1, [5], 1) - new ReducedAffineForm(1, [5], 2)).ToInterval());

    [Fact]
    public void The_product_is_optimal()
    {
        // (e1 + e2)(e1 - e2) is extreme inside the edges of the zonotope, and zero at all its vertices.
        AssertNear(-1, 1, (new ReducedAffineForm(0, [1, 1]) * new ReducedAffineForm(0, [1, -1])).ToInterval());
        ReducedAffineForm x = new(0, [1, 2]);
        AssertNear(0, 9, (x * x).ToInterval());
    }

    [Fact]
    public void The_exponential_takes_Chebyshevs_line()
    {
        ReducedAffineForm exp = new ReducedAffineForm(0, [1]).Exp();
        double slope = Math.Sinh(1);
        Assert.Equal(slope, exp.Coefficients[0], 1e-12);
        Assert.Equal((Math.Cosh(1) - (slope * (1 - Math.Log(slope)))) / 2, exp.Error, 1e-12);
        AssertNear(1, 1, new ReducedAffineForm(0).Exp().ToInterval());
    }

    [Fact]
    public void Forms_follow_their_noise_through_every_operation()
    {
        Random random = new(1);
        for (int round = 0; round < 200; round++)
        {
            double size = Math.Pow(10, -random.Next(18));
            ReducedAffineForm a = new(Next(), [size * Next(), size * Next()]),
                b = new(Next(), [size * Next(), size * Next()]);
            ReducedAffineForm result = (a * b * a).Exp() - (0.3 * b);
            double[] noise = [Math.Sign(Next()), round % 2 == 0 ? Next() : 1];
            EFloat exact = Oracle.Exp(At(a).Multiply(At(b)).Multiply(At(a))).Subtract(Oracle.Of(0.3).Multiply(At(b)));
            Oracle.AssertHolds(new Interval(-result.Error, result.Error), exact.Subtract(At(result)));

            EFloat At(ReducedAffineForm form) =>
                Oracle
                    .Of(form.Centre)
                    .Add(Oracle.Of(form.Coefficients[0]).Multiply(Oracle.Of(noise[0])))
                    .Add(Oracle.Of(form.Coefficients[1]).Multiply(Oracle.Of(noise[1])));
        }

        double Next() => (2 * random.NextDouble()) - 1;
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly2")]
    [InlineData("poly3")]
    [InlineData("poly9")]
    public void The_closed_forms_equal_evaluation_operation_by_operation(string kernel)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed: 0);
        Machine machine = trial.Machine;
        Interval[] box = [.. trial.Sample.Select(x => new Interval(x - 0.2, x + 0.2))];
        ReducedAffineForm[] forms = [.. trial.Sample.Select((x, j) => new ReducedAffineForm(x, [.. new double[j], 0.2]))];
        (Interval range, ReducedAffineForm form) = (new Interval(machine.Biases[0]), new ReducedAffineForm(machine.Biases[0]));
        foreach ((double[] s, double w) in machine.Vectors.Zip(machine.Coefficients[0]))
        {
            range += w * Evaluate(machine.Kernel, s, box);
            form += w * Evaluate(machine.Kernel, s, forms);
        }

        // Primal weights make a linear model's interval as tight as its affine form.
        range = kernel == "linear" ? form.ToInterval() : range;
        Assert.All(Machine.Engines.Select(machine.On), verifier =>
        {
            Interval affine = form.ToInterval();
            AssertNear(range.Lower, range.Upper, Bound(Method.Interval));
            AssertNear(affine.Lower, affine.Upper, Bound(Method.Raf));
            AssertNear(Math.Max(range.Lower, affine.Lower), Math.Min(range.Upper, affine.Upper), Bound(Method.Hybrid));

            Interval Bound(Method method) => verifier.ScoreBounds(trial.Sample, Perturbation.LInf(0.2), method)[0];
        });
    }

    private static Interval Evaluate(Kernel kernel, double[] s, Interval[] x) =>
        kernel.Kind == KernelKind.Rbf
            ? (-kernel.Gamma * x.Select((range, j) => (range - new Interval(s[j])).Pow(2)).Aggregate((a, b) => a + b)).Exp()
            : ((kernel.Gamma * x.Select((range, j) => s[j] * range).Aggregate((a, b) => a + b)) + new Interval(kernel.Coef0)).Pow(
                kernel.Degree
            );

    private static ReducedAffineForm Evaluate(Kernel kernel, double[] s, ReducedAffineForm[] x)
    {
        ReducedAffineForm dot = x.Select((form, j) => s[j] * form).Aggregate((a, b) => a + b);
        return kernel.Kind switch
        {
            KernelKind.Linear => dot,
            KernelKind.Rbf => (
                -kernel.Gamma * x.Select((form, j) => form - new ReducedAffineForm(s[j])).Select(d => d * d).Aggregate((a, b) => a + b)
            ).Exp(),
            _ => Enumerable
                .Repeat((kernel.Gamma * dot) + new ReducedAffineForm(kernel.Coef0), kernel.Degree)
                .Aggregate((a, b) => a * b),
        };
    }

    private static void AssertNear(double lower, double upper, Interval actual)
    {
        Assert.Equal(lower, actual.Lower, 1e-7 * (1 + Math.Abs(lower)));
        Assert.Equal(upper, actual.Upper, 1e-7 * (1 + Math.Abs(upper)));
    }
}
