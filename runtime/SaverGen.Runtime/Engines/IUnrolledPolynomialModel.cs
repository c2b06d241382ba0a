namespace SaverGen.Compiled;

/// <summary>A polynomial model, multiplied out, as straight-line code. Its inputs are already scaled.</summary>
public interface IUnrolledPolynomialModel : IModelShape
{
    /// <summary>One of the scores at a point.</summary>
    double Score(int score, ReadOnlySpan<double> point);
}
