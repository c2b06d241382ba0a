using SaverGen.Extensions;

namespace SaverGen.Tests.Behaviour;

public class SingleSampleTests
{
    private static readonly Perturbation Noise = Perturbation.LInf(0.05);

    private readonly SvmVerifier _iris = SampleModels.On("iris-rbf", "generic");

    [Fact]
    public void Floats_get_the_answers_of_the_same_values_as_doubles()
    {
        float[][] floats = [.. SampleModels.Rows("iris-rbf").Select(row => Array.ConvertAll(row, value => (float)value))];
        double[][] doubles = [.. floats.Select(row => Array.ConvertAll(row, value => (double)value))];
        VerifyOptions refined = new() { Method = Method.Refined };
        Assert.Equal(_iris.PredictAll(doubles), _iris.PredictAll(floats));
        Assert.Equivalent(_iris.VerifyAll(doubles, Noise, refined), _iris.VerifyAll(floats, Noise, refined));
        foreach ((float[] narrow, double[] wide) in floats.Zip(doubles).Where((_, row) => row % 10 == 0))
        {
            Assert.Equal(_iris.Predict(wide), _iris.Predict(narrow));
            Assert.Equal(_iris.Scores(wide), _iris.Scores(narrow));
            Assert.Equal(_iris.ScoreBounds(wide, Noise, Method.Raf), _iris.ScoreBounds(narrow, Noise, Method.Raf));
            Assert.Equivalent(_iris.Verify(wide, Noise, Method.Interval), _iris.Verify(narrow, Noise, Method.Interval));
            Assert.Equivalent(_iris.Verify(wide, Noise, refined), _iris.Verify(narrow, Noise, refined));
            Assert.Equivalent(_iris.CertifyRadius(wide, Noise), _iris.CertifyRadius(narrow, Noise));
        }
    }

    [Fact]
    public void Bad_floats_are_refused_like_bad_doubles()
    {
        Assert.Contains("3 features", Assert.Throws<ArgumentException>(() => _iris.Predict(new float[3])).Message);
        Assert.Contains("index 1", Assert.Throws<ArgumentException>(() => _iris.Predict(new[] { 0, float.NaN, 0, 0 })).Message);
        Assert.StartsWith(
            "Sample 1:",
            Assert.Throws<ArgumentException>(() => _iris.PredictAll(new[] { new float[4], null! })).Message
        );
    }
}
