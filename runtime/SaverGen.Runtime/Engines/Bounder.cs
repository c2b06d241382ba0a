using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>One thread's bounds on margins.</summary>
internal abstract class Bounder
{
    /// <summary>Starts on a box, which must not change while its margins are bounded.</summary>
    /// <param name="box">The box.</param>
    /// <param name="method">The domain; an evaluator takes the Taylor and refined methods for hybrid.</param>
    /// <param name="signsOnly">Allows a looser bound, as long as it settles the sign whenever the full one would.</param>
    public abstract void SetBox(Box box, Method method, bool signsOnly);

    /// <summary>Holds the exact margin, and the one that <c>Predict</c> goes by, at every point of the box.</summary>
    public abstract Interval Bound(Margin margin);
}
