namespace SaverGen.Architecture.Tests.Examples;

// Each type after the first uses it in one way alone.
internal sealed class Target
{
    public static readonly int Field = Environment.ProcessId;

    public static int Get() => Field;
}

internal static class InLambda
{
    public static Func<int> Run() => () => Target.Get() + 1;
}

internal static class InNestedClosure
{
    public static Func<int, Func<int>> Run(int a) => b => () => Target.Get() + a + b;
}

internal static class InIterator
{
    public static IEnumerable<int> Run()
    {
        yield return Target.Get();
    }
}

internal static class InLambdaInIterator
{
    public static IEnumerable<Func<int>> Run(int a)
    {
        yield return () => Target.Get() + a;
    }
}

internal static class InLocalIterator
{
    public static IEnumerable<int> Run()
    {
        return Local();

        static IEnumerable<int> Local()
        {
            yield return Target.Get();
        }
    }
}

internal static class InAsyncLambda
{
    public static Func<Task<int>> Run() => async () => await Task.FromResult(1) + Target.Get();
}

internal static class InNestedType
{
    internal static class Inner
    {
        public static int Run() => Target.Get();
    }
}

internal static class AsMethodGroup
{
    public static Func<int> Run() => Target.Get;
}

internal static class AsField
{
    public static int Run() => Target.Field;
}

internal static class AsTypeArgument
{
    public static object Run() => new List<Lazy<Target[]>>();
}

internal static class AsMethodTypeArgument
{
    public static object Run() => Enumerable.Empty<Target>();
}

internal static class AsCastInLambda
{
    public static Func<object, object> Run() => value => (Target)value;
}

internal static class AsTypeTest
{
    public static bool Run(object value) => value is Target;
}

internal static class AsArrayElement
{
    public static object Run(int count) => new Target[count];
}

internal static class AsReferenceParameter
{
    public static bool Run(in Target value) => value is null;
}
