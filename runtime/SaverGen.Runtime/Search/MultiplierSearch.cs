namespace SaverGen.Search;

/// <summary>
/// Proposes multipliers for the second order. Those of the relaxation are not quite optimal, so they need a shift: too little
/// leaves the quadratic concave somewhere, and too much costs bound. The shift is found by bisection.
/// </summary>
/// <param name="stationary">The multipliers that make the relaxation's best point stationary.</param>
/// <param name="value">The relaxation's value there, which the shifts must not use up if the bound is to stay positive.</param>
/// <param name="moving">How many features can move.</param>
internal sealed class MultiplierSearch(double[] stationary, double value, int moving)
{
    // Each multiplier gets a small even share of the shift, and a larger one that grows with its own size.
    private const double EvenShare = 0.1;
    private const double OwnShare = 0.6;

    // The step of the shift until both a failure and a success bracket it.
    private const double Growth = 4;

    private readonly double _average = (stationary.Sum() / Math.Max(moving, 1)) + Guessing.AlmostZero;
    private double _shift = Math.Abs(value) / Math.Max(moving, 1);
    private double _tooLittle;
    private double _tooMuch = double.PositiveInfinity;

    public double[] Propose() => [.. stationary.Select(x => x + (_shift * (EvenShare + (OwnShare * Math.Sqrt(x / _average)))))];

    public void Learn(bool wasConvex)
    {
        (_tooLittle, _tooMuch) = wasConvex ? (_tooLittle, _shift) : (_shift, _tooMuch);
        _shift =
            double.IsInfinity(_tooMuch) ? Growth * _shift
            : _tooLittle == 0 ? _shift / Growth
            : Math.Sqrt(_tooLittle) * Math.Sqrt(_tooMuch);
    }
}
