namespace SaverGen.Tests.Compatibility;

/// <summary>
/// A library compiled with a release runs on every later runtime. If one of these tests fails, mend the runtime, and leave
/// the releases' files alone. README.md in this folder says what they are.
/// </summary>
public class ReleasedLibraryTests
{
    public static TheoryData<string> Libraries => [.. ReleasedLibrary.Names];

    public static TheoryData<string, Method> LibrariesAndMethods => Theories.Cross(ReleasedLibrary.Names, Enum.GetValues<Method>());

    [Theory]
    [MemberData(nameof(Libraries))]
    public void The_library_holds_its_whole_model_on_the_engine_that_it_was_compiled_for(string name)
    {
        (SvmVerifier compiled, SvmVerifier loaded, _) = ReleasedLibrary.Named(name);
        Assert.Equal(name.Split('/', '-')[1], compiled.Engine);
        Assert.Equal(loaded.Labels, compiled.Labels);
        Assert.Equal(loaded.FeatureNames, compiled.FeatureNames);
        Assert.Equal(loaded.Model.Hash, compiled.Model.Hash);
    }

    [Theory]
    [MemberData(nameof(Libraries))]
    public void Labels_and_scores_are_those_of_exact_arithmetic(string name)
    {
        (SvmVerifier compiled, _, Machine machine) = ReleasedLibrary.Named(name);
        Assert.All(Samples(machine), sample =>
        {
            Assert.Equal(compiled.Labels[Oracle.Winners(machine, sample)[0]], compiled.Predict(sample));
            Assert.Equal(Oracle.Scores(machine, sample).Select(score => score.ToDouble()), compiled.Scores(sample), Within(1e-12));
        });
    }

    [Theory]
    [MemberData(nameof(LibrariesAndMethods))]
    public void Bounds_hold_the_exact_scores_and_are_as_tight_as_the_loaded_models(string name, Method method)
    {
        const double Radius = 0.05;
        (SvmVerifier compiled, SvmVerifier loaded, Machine machine) = ReleasedLibrary.Named(name);
        Assert.All(Samples(machine).Take(3), sample =>
        {
            Interval[] bounds = compiled.ScoreBounds(sample, Perturbation.LInf(Radius), method);
            Assert.Equal(Ends(loaded.ScoreBounds(sample, Perturbation.LInf(Radius), method)), Ends(bounds), Within(1e-9));
            foreach (double offset in (double[])[-0.999 * Radius, 0, 0.999 * Radius])
            {
                Assert.All(Oracle.Scores(machine, [.. sample.Select(value => value + offset)]), (score, k) =>
                    Oracle.AssertHolds(bounds[k], score)
                );
            }
        });

        static IEnumerable<double> Ends(Interval[] bounds) => bounds.SelectMany(bound => (double[])[bound.Lower, bound.Upper]);
    }

    [Theory]
    [MemberData(nameof(LibrariesAndMethods))]
    public void A_small_region_is_robust_and_one_that_holds_another_label_is_not(string name, Method method)
    {
        (SvmVerifier compiled, _, Machine machine) = ReleasedLibrary.Named(name);
        double[][] decided = [.. Samples(machine).Where(sample => Oracle.Winners(machine, sample).Length == 1)];
        double[] sample = decided[0];
        int label = Oracle.Winners(machine, sample)[0];
        double[] rival = decided.First(other => Oracle.Winners(machine, other)[0] != label);
        double[] low = [.. sample.Zip(rival, Math.Min)],
            high = [.. sample.Zip(rival, Math.Max)];

        Verdict small = compiled.Verify(sample, Perturbation.LInf(1e-5), method);
        Assert.Equal((Outcome.Robust, label), (small.Outcome, small.LabelIndex));

        Verdict large = compiled.Verify(sample, Perturbation.Box(low, high), method);
        Assert.NotEqual(Outcome.Robust, large.Outcome);
        Assert.Contains(compiled.Predict(rival), large.Possible);
        if (method == Method.Refined)
        {
            Assert.Equal(Outcome.Refuted, large.Outcome);
            Assert.All(large.Counterexample!, (value, j) => Assert.InRange(value, low[j], high[j]));
            Assert.NotEqual([label], Oracle.Winners(machine, large.Counterexample!));
        }
    }

    [Fact]
    public void A_typed_input_gets_the_loaded_models_verdicts()
    {
        const string Program = """
            namespace App
            {
                internal static class Program
                {
                    public static (double[], SaverGen.Verdict) Run(double income)
                    {
                        Classifier.Input input = new()
                        {
                            Income = income, Amount = 17500, YearsEmployed = null, Housing = Classifier.HousingCategory.Own,
                            Sex = Classifier.SexCategory.Male, MaritalStatus = Classifier.MaritalStatusCategory.Single,
                        };
                        Classifier.Tolerances tolerances = new()
                        {
                            Income = SaverGen.ColumnRadius.Absolute(4000), Sex = SaverGen.CategoryChange.Any,
                        };
                        return (input.ToSample(), input.Verify(tolerances));
                    }
                }
            }
            """;
        Func<double, (double[], Verdict)> run = ReleasedLibrary
            .Compile(ReleasedLibrary.Pipeline, Program)
            .GetType("App.Program")!
            .GetMethod("Run")!
            .CreateDelegate<Func<double, (double[], Verdict)>>();
        SvmVerifier loaded = SvmVerifier.Load(ReleasedLibrary.ModelPath(ReleasedLibrary.Pipeline));
        Perturbation region = Perturbation.LInf([4000, 0, 0, 0, 0, 0]).Free(loaded.Columns, "sex");
        HashSet<Outcome> seen = [];
        for (double income = 20_000; income < 100_000; income += 4000)
        {
            (double[] sample, Verdict verdict) = run(income);
            Verdict expected = loaded.Verify(sample, region, Method.Refined);
            Assert.Equal((expected.Label, expected.Outcome), (verdict.Label, verdict.Outcome));
            seen.Add(verdict.Outcome);
        }

        Assert.Equal([Outcome.Robust, Outcome.Refuted], seen.Order());
    }

    /// <summary>Random points, and two support vectors, because in many dimensions random points all get one label.</summary>
    private static double[][] Samples(Machine machine)
    {
        Random random = new(1);
        return [.. Enumerable.Range(0, 12).Select(_ => machine.Vectors[0].Select(Draw).ToArray()), .. machine.Vectors.Take(2)];

        double Draw(double _) => (2 * random.NextDouble()) - 1;
    }

    private static Func<double, double, bool> Within(double error) => (expected, actual) => Math.Abs(expected - actual) <= error;
}
