// check_rounding_terms.py makes this the entry point of its copy of the tests, since `dotnet test` would spend most of each run on
// finding them. An argument is Class.Method, or Class.Method#N for one case. It prints each test's first failing case in that form.
using System.Reflection;
using Xunit.Sdk;

foreach (string[] parts in args.Select(argument => argument.Split('#')))
{
    string[] names = parts[0].Split('.');
    Type type = Assembly.GetExecutingAssembly().GetExportedTypes().Single(type => type.Name == names[0]);
    MethodInfo test = type.GetMethod(names[1]) ?? throw new ArgumentException($"There is no test {parts[0]}.");
    object[][] cases =
        test.GetParameters().Length == 0
            ?
            [
                [],
            ]
            : [.. test.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(test))];
    foreach (int index in parts.Length > 1 ? [int.Parse(parts[1])] : Enumerable.Range(0, cases.Length))
    {
        try
        {
            test.Invoke(Activator.CreateInstance(type), cases[index]);
        }
        catch (TargetInvocationException failure) when (failure.InnerException is XunitException)
        {
            Console.WriteLine($"{parts[0]}#{index}");
            break;
        }
    }
}
