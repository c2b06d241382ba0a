namespace SaverGen.Numerics;

/// <summary>The range of <c>u * v</c> for two linear forms in the same noise, found in exact arithmetic.</summary>
/// <remarks>The points (u, v) fill a zonotope: a polygon with two edges for each generator, or pair of coefficients.</remarks>
internal static class ProductRange
{
    public static Interval Of(IEnumerable<(double U, double V)> generators)
    {
        // Turned into the upper half-plane and sorted by angle, the generators walk half the boundary.
        // The other half is its mirror image through the origin, where the product is the same.
        List<(Rational U, Rational V)> edges =
        [
            .. generators
                .Where(g => g.U != 0 || g.V != 0)
                .Select(g => g.V < 0 || (g.V == 0 && g.U < 0) ? (U: -g.U, V: -g.V) : g)
                .Select(g => (Rational.From(g.U), Rational.From(g.V))),
        ];
        edges.Sort((a, b) => (a.V * b.U).CompareTo(a.U * b.V));

        Rational u = default,
            v = default,
            least = default,
            greatest = default,
            two = Rational.From(2);
        foreach ((Rational du, Rational dv) in edges)
        {
            (u, v) = (u - du, v - dv);
        }

        foreach ((Rational du, Rational dv) in edges)
        {
            Visit(u * v);
            if ((du * dv).Sign != 0)
            {
                Rational stationary = -((u * dv) + (v * du)) / (two * du * dv);
                if (stationary.Sign > 0 && stationary.CompareTo(two) < 0)
                {
                    Visit((u + (stationary * du)) * (v + (stationary * dv)));
                }
            }

            (u, v) = (u + (two * du), v + (two * dv));
        }

        return new Interval(Math.BitDecrement(least.ToDouble()), Math.BitIncrement(greatest.ToDouble()));

        void Visit(Rational product)
        {
            least = product.CompareTo(least) < 0 ? product : least;
            greatest = product.CompareTo(greatest) > 0 ? product : greatest;
        }
    }
}
