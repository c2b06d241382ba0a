namespace SaverGen.Tests.Fixtures;

/// <summary>The cases that several suites run over.</summary>
public static class Theories
{
    public static TheoryData<string> Engines => [.. Machine.Engines];

    public static TheoryData<string, Hazard> KernelsAndHazards => Cross(Trial.Kernels, Enum.GetValues<Hazard>());

    public static TheoryData<string, Hazard> CurvedKernelsAndHazards => Cross(Trial.Kernels[1..], Enum.GetValues<Hazard>());

    public static TheoryData<string, Method> EnginesAndMethods => Cross(Machine.Engines, Enum.GetValues<Method>());

    public static TheoryData<TFirst, TSecond> Cross<TFirst, TSecond>(TFirst[] firsts, TSecond[] seconds)
    {
        TheoryData<TFirst, TSecond> data = [];
        Array.ForEach(firsts, first => Array.ForEach(seconds, second => data.Add(first, second)));
        return data;
    }
}
