using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Refinement;

/// <summary>
/// Compares linear one-vs-one verdicts with a solver that shares no idea with the product's: it visits a point of every
/// face of the arrangement of the pairs' hyperplanes. Small integers make ties common.
/// </summary>
public class ExactLinearTests
{
    [Theory]
    [InlineData(1, 5, 300)]
    [InlineData(2, 3, 300)]
    [InlineData(2, 4, 300)]
    [InlineData(2, 5, 150)]
    [InlineData(3, 4, 40)]
    public void Verdicts_equal_those_of_an_exhaustive_solver(int features, int labels, int rounds)
    {
        Random random = new((features * 10) + labels);
        int exact = 0;
        for (int round = 0; round < rounds; round++)
        {
            double[][] rows =
            [
                .. Enumerable
                    .Range(0, labels * (labels - 1) / 2)
                    .Select(_ =>
                        Enumerable
                            .Range(0, features + 1)
                            .Select(j => j < features ? random.Next(-2, 3) : (double)random.Next(-4, 5))
                            .ToArray()
                    ),
            ];
            Machine machine = Machine.Linear(labels, rows) with
            {
                Rule = new DecisionRule(Scheme.OneVsOne, random.Next(2) == 0, random.Next(2) == 0),
            };
            double[] sample = [.. Enumerable.Range(0, features).Select(_ => random.Next(-2, 3) / 2.0)];
            double radius = random.Next(3) / 2.0;
            int[] label = Oracle.Winners(machine, sample);
            ERational[][] planes = [.. rows.Select(row => row.Select(ERational.FromDouble).ToArray())];
            ERational[][] failures =
            [
                .. Faces(planes, sample, radius)
                    .Where(point =>
                        label.Length > 1 || !Oracle.Winners(machine, pair => At(planes[pair], point).Sign).SequenceEqual(label)
                    ),
            ];

            foreach (string engine in round % 50 == 0 ? Machine.Engines : ["generic"])
            {
                Verdict verdict = machine.On(engine).Verify(sample, Perturbation.LInf(radius), Method.Refined);
                exact += verdict.Stage == Stage.Exact ? 1 : 0;

                // A counterexample must be made of doubles, and an isolated tie such as x = 1/3 is not.
                bool canBeShown = failures.Any(point => point.All(x => x.CompareTo(ERational.FromDouble(x.ToDouble())) == 0));
                Outcome expected =
                    failures.Length == 0 ? Outcome.Robust
                    : canBeShown || verdict.Outcome != Outcome.Unknown ? Outcome.Refuted
                    : Outcome.Unknown;
                Assert.True(expected == verdict.Outcome, $"round {round}: {verdict}, not {expected}");
                Assert.True(
                    verdict.Outcome != Outcome.Unknown || failures.All(point => planes.Any(plane => At(plane, point).IsZero)),
                    $"round {round}"
                );
                Assert.True(
                    verdict.Counterexample is null
                        || label.Length > 1
                        || !Oracle.Winners(machine, verdict.Counterexample).SequenceEqual(label)
                );
            }
        }

        Assert.InRange(exact, 1, rounds);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_label_that_fails_only_on_a_line_is_refuted_at_a_point_of_it(string engine)
    {
        // a loses to both b and c only where 3x - 7y is zero, and the line leaves the box at y = 3/7.
        double[] wins = [0, 0, 1],
            loses = [0, 0, -1];
        Machine machine = Machine.Linear(5, [3, -7, 0], [-3, 7, 0], wins, wins, wins, wins, loses, wins, wins, wins);
        Verdict verdict = machine.On(engine).Verify([0.5, 0], Perturbation.Box([-1, -1], [1, 1]), Method.Refined);
        Assert.Equal((Outcome.Refuted, "a"), (verdict.Outcome, verdict.Label));
        Assert.Equal(3 * verdict.Counterexample![0], 7 * verdict.Counterexample[1]);
    }

    [Fact]
    public void A_tie_that_no_double_reaches_is_unknown_even_where_the_search_overflows()
    {
        double small = Math.ScaleB(1, -400),
            large = Math.ScaleB(3, 400);
        double[] wins = [0, 0, 1],
            loses = [0, 0, -1];
        Machine machine = Machine.Linear(
            5,
            wins,
            loses,
            loses,
            [large, 3 * small, -small],
            wins,
            loses,
            [-large, -3 * small, small],
            wins,
            loses,
            loses
        );
        Verdict verdict = (machine with { Rule = Machine.Saver })
            .On("generic")
            .Verify([0, 0], Perturbation.Box([0, 0], [Math.ScaleB(1, 300), 1]), Method.Refined);
        Assert.Equal(Outcome.Unknown, verdict.Outcome);
    }

    private static ERational At(ERational[] plane, ERational[] point) =>
        point.Select((x, j) => x * plane[j]).Aggregate(plane[^1], (a, b) => a + b);

    /// <summary>A cylindrical decomposition: eliminate the last coordinate, solve the rest, and then lift each point.</summary>
    private static IEnumerable<ERational[]> Faces(ERational[][] planes, double[] centre, double radius)
    {
        if (centre.Length == 0)
        {
            return
            [
                [],
            ];
        }

        int last = centre.Length - 1;
        ERational low = ERational.FromDouble(centre[last] - radius),
            high = ERational.FromDouble(centre[last] + radius);
        ERational[] zeros = [.. Enumerable.Repeat(ERational.Zero, last)];

        // Each of these gives the last coordinate on a plane, from the earlier ones.
        ERational[][] heights =
        [
            [.. zeros, low],
            [.. zeros, high],
            .. planes
                .Where(plane => !plane[last].IsZero)
                .Select(plane => Without(plane).Select(a => (-a / plane[last]).ToLowestTerms()).ToArray()),
        ];
        ERational[][] shadows =
        [
            .. planes.Where(plane => plane[last].IsZero).Select(Without),
            .. heights.SelectMany(
                (one, k) => heights.Take(k).Select(other => one.Zip(other, (a, b) => (a - b).ToLowestTerms()).ToArray())
            ),
        ];
        return Faces(last == 0 ? [] : shadows, centre[..last], radius)
            .SelectMany(point =>
            {
                ERational[] cuts =
                [
                    .. heights
                        .Select(height => At(height, point).ToLowestTerms())
                        .Where(x => x.CompareTo(low) >= 0 && x.CompareTo(high) <= 0)
                        .Distinct()
                        .Order(),
                ];
                return cuts.Concat(cuts.Zip(cuts.Skip(1), (a, b) => ((a + b) / 2).ToLowestTerms()))
                    .Select(x => (ERational[])[.. point, x]);
            });

        ERational[] Without(ERational[] plane) => [.. plane[..last], plane[^1]];
    }
}
