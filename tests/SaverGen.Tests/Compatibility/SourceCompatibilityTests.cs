using Microsoft.CodeAnalysis.CSharp;

namespace SaverGen.Tests.Compatibility;

/// <summary>Calls that release 1 compiled, and that a further overload would make ambiguous or send elsewhere.</summary>
public class SourceCompatibilityTests
{
    private static readonly Machine Named = Machine.Linear(2, [1, 1, 0]) with { ColumnNames = ["x", "y"] };

    private const string Calls = """
        Model m = Model.Instance;
        Perturbation p = Perturbation.LInf(0.1);
        double[] x = [1, 2];
        System.Func<object>[] valid =
        [
            () => m.Predict([1, 2]), () => m.Predict([1f, 2f]), () => m.Predict(new(x)), () => m.Classify([1, 2]),
            () => m.Classify(new(x)), () => m.PredictIndex([1, 2]), () => m.Scores([1, 2]), () => m.Verify([1, 2], p),
            () => m.Verify([1, 2], default), () => m.Verify(x, new()), () => m.Verify(x, in p, Method.Raf),
            () => m.Verify(x, p, options: new()), () => m.ScoreBounds([1, 2], default), () => m.CertifyRadius([1, 2], p, null),
            () => m.VerifyAll([[1, 2]], p), () => m.VerifyAll([], default), () => Model.LabelOf(default),
        ];
        System.Func<object>[] empty =
        [
            () => m.Predict(null), () => m.Predict(default), () => m.Predict([]), () => m.Predict(new()), () => m.Classify(null),
            () => m.Classify(default), () => m.Scores(default), () => m.Verify(null, p), () => m.Verify(default, default),
            () => m.CertifyRadius(default, default), () => m.VerifyAll(null!, p),
        ];
        foreach (var call in valid) call();
        int refused = 0;
        foreach (var call in empty)
        {
            try { call(); } catch (System.ArgumentException) { refused++; }
        }
        """;

    [Theory]
    [InlineData(LanguageVersion.CSharp12)]
    [InlineData(LanguageVersion.CSharp14)]
    public void Release_1_calls_method_groups_and_extensions_keep_their_meaning(LanguageVersion version) =>
        Assert.Equal(
            "11 a A mine",
            Programs.Run(
                Named,
                $$"""
                using Mine;
                using SaverGen;
                namespace Mine
                {
                    static class Floats
                    {
                        public static string Verify(this SvmVerifier v, System.ReadOnlySpan<float> x, Perturbation p) => "mine";
                    }
                }
                namespace App
                {
                    public static class Program
                    {
                        public static object Run()
                        {
                            {{Calls}}
                            var predict = m.Predict;
                            var classify = m.Classify;
                            System.Delegate[] groups = [m.PredictIndex, m.Scores, m.ScoreBounds, m.CertifyRadius, m.VerifyAll];
                            return $"{refused} {predict(x)} {classify(x)} {m.Verify(new float[2], p)}";
                        }
                    }
                }
                """,
                version
            )
        );

    [Theory]
    [InlineData(LanguageVersion.CSharp12)]
    [InlineData(LanguageVersion.CSharp14)]
    public void Importing_the_extensions_adds_floats_and_changes_no_call(LanguageVersion version) =>
        Assert.Equal(
            "11 b b: Robust B",
            Programs.Run(
                Named,
                $$"""
                using SaverGen;
                using SaverGen.Extensions;
                namespace App;
                public static class Program
                {
                    public static object Run()
                    {
                        {{Calls}}
                        float[] floats = [-1, -2];
                        return $"{refused} {m.Predict(floats)} {m.Verify(floats, p)} {m.Classify([.. floats])}";
                    }
                }
                """,
                version
            )
        );
}
