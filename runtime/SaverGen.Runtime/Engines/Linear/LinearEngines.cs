using System.Numerics;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>Chooses the loops for a linear model. The <c>unrolling-budget</c> benchmark times them.</summary>
internal static class LinearEngines
{
    // With more weights than this in all the pairs, it is quicker to compute only the duels that the vote asks for.
    private const int MostWeightsForAllPairs = 4096;

    // With fewer features, summing across a vector's lanes costs more than filling them saves.
    private const int FewestFeaturesAcrossLanes = 12;

    // Wide vectors pad a row more, so they are used only where it fills more than this many ordinary ones.
    private const int ChunksPerPairRow = 8,
        ChunksPerRow = 2;

    public static Engine Create<TShape>(string name, PreparedModel model, TShape shape)
        where TShape : struct, IModelShape
    {
        int pairs = Pairing.Of(shape).PairCount,
            features = shape.FeatureCount;
        if (features > ShortCuts.MostOnStack || pairs > UnanimousWinner.MostPairs || pairs * features > MostWeightsForAllPairs)
        {
            return ByRows(name, model, shape);
        }

        if (pairs <= FeaturesAcrossLanes<OneLane>.MostPairs && features >= FewestFeaturesAcrossLanes)
        {
            return IsWide(features / ChunksPerPairRow)
                ? ByPairs(new FeaturesAcrossLanes<WideLanes<double>>(model))
                : ByPairs(new FeaturesAcrossLanes<PortableLanes<double>>(model));
        }

        return IsWide(pairs)
            ? ByPairs(new PairsAcrossLanes<WideLanes<double>>(model))
            : ByPairs(new PairsAcrossLanes<PortableLanes<double>>(model));

        Engine ByPairs<TLayout>(TLayout layout)
            where TLayout : struct, IPairLayout =>
            new LinearPairEngine<LinearPairSums<TShape, TLayout>>(name, model, new(shape, layout));
    }

    /// <summary>Loops that compute one score at a time.</summary>
    public static Engine ByRows<TShape>(string name, PreparedModel model, TShape shape)
        where TShape : struct, IModelShape =>
        model.Linear!.Rows is SparseWeightRows ? new LinearSparseEngine(name, model)
        : IsWide(shape.FeatureCount / ChunksPerRow) ? new LinearEngine<WideLanes<double>, TShape>(name, model, shape)
        : new LinearEngine<PortableLanes<double>, TShape>(name, model, shape);

    private static bool IsWide(int lanesWanted) => Vector512.IsHardwareAccelerated && lanesWanted > Vector<double>.Count;
}
