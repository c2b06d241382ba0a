using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>A margin's kernel enclosures over one box, summed with their weights <c>w</c>.</summary>
internal struct MarginSums
{
    /// <summary>The intervals add up to <c>Middle ± Radius</c>.</summary>
    public double Middle,
        Radius;

    /// <summary>The lines add up to <c>Value ± Error</c> at the centre.</summary>
    public double Value,
        Error;

    /// <summary>The sum of <c>w a</c>, where <c>a</c> is a line's slope.</summary>
    public double Slope;

    /// <summary>The sum of <c>|w|</c> times each kernel's <see cref="Kernels.IKernel{TSelf}.Swing"/>.</summary>
    public double Swing;

    /// <summary>The biases of the margin's two scores.</summary>
    public double PlusBias,
        MinusBias;
}

/// <summary>
/// The steps from a margin's sums to its bound. A lone sample and a block both take them, so they decide alike which
/// margins need a gradient and which need double precision.
/// </summary>
internal struct MarginBound
{
    private readonly MarginSums _sums;

    // How far a finer precision might move an end. It only chooses whether to try again, so no proof rests on it.
    private double _rounding;

    /// <summary>The bound without the gradient. With <paramref name="signsOnly"/> no more is asked for than the sign needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MarginBound(in MarginSums sums, in Tolerance tolerance, Method method, bool signsOnly)
    {
        _sums = sums;
        _rounding = 2 * (sums.Swing + tolerance.Floor);
        Range = method == Method.Raf ? Interval.Everything : tolerance.Bound(sums.Middle, sums.Radius, sums.PlusBias, sums.MinusBias);
        if (method != Method.Interval && !(signsOnly && Range.ExcludesZero))
        {
            // The gradient is the costly part, and is no use if the errors alone reach across zero.
            Interval atBest = Line(0, tolerance);
            NeedsGradient = !signsOnly || atBest.Lower > -_rounding || atBest.Upper < _rounding || double.IsInfinity(atBest.Lower);
        }
    }

    public Interval Range { get; private set; }

    /// <summary>Whether the method calls for <see cref="Tighten"/>.</summary>
    public bool NeedsGradient { get; }

    /// <summary>The range holds zero, but by so little that a finer precision might exclude it.</summary>
    public readonly bool IsClose
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !Range.ExcludesZero && !(Range.Lower < -_rounding && Range.Upper > _rounding);
    }

    /// <summary>Intersects the range with the reduced affine bound, given <c>sum_i w_i a_i s_i</c>, which it overwrites.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Tighten(Span<double> gradient, in Tolerance tolerance, Box box)
    {
        double spread = tolerance.Reach(gradient, _sums.Slope, box);
        Range = Range.Intersect(Line(spread, tolerance));
        _rounding = double.IsFinite(spread + Line(0, tolerance).Lower) ? _rounding : double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Interval Line(double spread, in Tolerance tolerance) =>
        tolerance.Bound(_sums.Value, _sums.Error + spread, _sums.PlusBias, _sums.MinusBias);
}
