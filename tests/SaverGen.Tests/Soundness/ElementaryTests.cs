using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Versioning;
using PeterO.Numbers;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Tests.Soundness;

public class ElementaryTests
{
    private const double Error = Elementary.SingleError;

    private static T FirstLane<TLanes, T>(Func<TLanes, TLanes> function, T x)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        T[] lanes = new T[TLanes.Count];
        TLanes.Store(function(TLanes.Broadcast(x)), ref lanes[0], 0);
        return lanes[0];
    }

    // Everywhere, near zero, and where the range reduction leaves the most.
    private static IEnumerable<double> Arguments(Random random) =>
        Enumerable
            .Range(0, 300)
            .SelectMany(_ =>
                new[]
                {
                    (1409 * random.NextDouble()) - 700,
                    Math.ScaleB(random.NextDouble() - 0.5, -random.Next(60)),
                    (random.Next(-1000, 1000) + 0.5) * Math.Log(2),
                }
            );

    [Fact]
    public void The_oracles_exp_agrees_with_its_librarys() =>
        Assert.All([-4999.0, -3.7, 1e-30, 709], x =>
            Assert.InRange(
                Oracle.Exp(Oracle.Of(x)).Divide(Oracle.Of(x).Exp(Oracle.Context), Oracle.Context).Subtract(1).Abs().ToDouble(),
                0,
                1e-58
            )
        );

    [Fact]
    public void Exp_is_within_its_stated_error() => Assert.All(Arguments(new Random(1)).Append(-700).Append(709), x =>
        {
            EFloat exact = Oracle.Exp(Oracle.Of(x));
            double error = Oracle.Of(Elementary.Exp(Vector256.Create(x))[0]).Subtract(exact).Divide(exact, Oracle.Context).ToDouble();
            Assert.InRange(Math.Abs(error), 0, Rounding.Elementary / 2);
        });

    [Fact]
    public void Exp_has_the_same_bits_at_every_width() =>
        Assert.All(Arguments(new Random(4)).Concat([-701, 710, double.NaN, double.NegativeInfinity]), x =>
        {
            double expected = Elementary.Exp(Vector256.Create(x))[0];
            Assert.Equal(expected, FirstLane<WideLanes<double>, double>(Elementary.Exp, x));
            Assert.Equal(expected, FirstLane<PortableLanes<double>, double>(Elementary.Exp, x));
        });

    [Fact]
    public void Exp_and_tanh_in_single_precision_are_within_their_stated_errors() =>
        Assert.All(Arguments(new Random(5)).Select(x => (float)(x % (115 * Math.Log(2)))).Append(-80).Append(88), x =>
        {
            // At this precision the framework's doubles are as good as exact.
            Assert.InRange(FirstLane<WideLanes<float>, float>(Elementary.SingleDecay, x) / Math.Exp(x) - 1, -Error, Error);
            Assert.InRange(FirstLane<PortableLanes<float>, float>(Elementary.SingleDecay, x) / Math.Exp(x) - 1, -Error, Error);
            Assert.InRange(
                FirstLane<PortableLanes<float>, float>(Elementary.SingleTanh, x / 8) - Math.Tanh(x / 8),
                -2 * Error,
                2 * Error
            );
        });

    [Theory]
    [InlineData(float.NegativeInfinity, 0)]
    [InlineData(-80.001f, 0)]
    [InlineData(float.NaN, float.NaN)]
    public void Exp_in_single_precision_has_its_stated_values_out_of_range(float x, float expected) =>
        Assert.Equal(expected, FirstLane<PortableLanes<float>, float>(Elementary.SingleDecay, x));

    [Fact]
    public void Tanh_is_within_its_stated_error() =>
        Assert.All(Arguments(new Random(2)).Select(x => x / 40), x =>
            Assert.InRange(
                Oracle.Of(Elementary.Tanh(Vector256.Create(x))[0]).Subtract(Oracle.Tanh(Oracle.Of(x))).Abs().ToDouble(),
                0,
                2 * Rounding.Elementary
            )
        );

    [Theory]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(-1e300, 0)]
    [InlineData(-700.001, 0)]
    [InlineData(0, 1)]
    [InlineData(709.001, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(double.NaN, double.NaN)]
    public void Exp_has_its_stated_values_out_of_range(double x, double expected) =>
        Assert.Equal(expected, Elementary.Exp(Vector256.Create(x))[0]);

    [Fact]
    public void The_runtime_is_the_one_that_the_tests_were_built_for() =>
        Assert.StartsWith(
            $".NETCoreApp,Version=v{Environment.Version.Major}.",
            typeof(SvmVerifier).Assembly.GetCustomAttribute<TargetFrameworkAttribute>()!.FrameworkName
        );

    [Theory]
    [InlineData(double.NaN, 1, double.NaN, double.NaN)]
    [InlineData(1, double.NaN, double.NaN, double.NaN)]
    [InlineData(2, -3, -3, 2)]
    public void Extremes_keep_a_nan_from_either_side(double left, double right, double lesser, double greater)
    {
        Assert.Equal(lesser, Extremes.Lesser(Vector256.Create(left), Vector256.Create(right))[0]);
        Assert.Equal(greater, Extremes.Greater(Vector256.Create(left), Vector256.Create(right))[0]);
    }

    [Fact]
    public void The_constants_are_the_powers_of_two_that_the_derivation_uses() =>
        Assert.Equal(
            [Math.ScaleB(1, -53), Math.ScaleB(1, -24), Math.ScaleB(1, -1000)],
            new[] { Rounding.Unit, Rounding.SingleUnit, Rounding.Tiny }
        );

    [Fact]
    public void Fractions_keep_every_double()
    {
        Random random = new(3);
        IEnumerable<double> values = Enumerable
            .Range(0, 2000)
            .Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1080, 1024)));
        Assert.All(values.Append(double.Epsilon).Append(double.MaxValue), value =>
            Assert.Equal(value, Rational.From(value).ToDouble())
        );
        Assert.False((Rational.From(double.MaxValue) * Rational.From(2)).IsDouble);
        Assert.False((Rational.From(1) / Rational.From(3)).IsDouble);
        Assert.Equal(1, (Rational.From(0.1) + Rational.From(0.2) - Rational.From(0.3)).Sign);
        Assert.Equal(0, ((Rational.From(1) / Rational.From(-3) * Rational.From(3)) + Rational.From(1)).Sign);
    }
}
