using System.Text.RegularExpressions;

namespace SaverGen.Formats.Tests;

public partial class FuzzTests
{
    private const int Rounds = 3_000;

    private static readonly string[] Words =
    [
        "0",
        "-0",
        "1",
        "-1",
        "2",
        "3",
        "0.5",
        "1e308",
        "-1e308",
        "1e-320",
        "1e999",
        "nan",
        "2147483647",
        "2147483648",
        "-2147483648",
        "1001",
        "",
        ":",
        "\"",
        "\\",
        "\n",
        "\r",
        "\0",
        "\uD800",
        "SV",
        "w",
        "y",
        "end",
        "label",
        "rho",
        "one_class",
        "linear",
        "sigmoid",
        "MCSVM_CS",
        "ONECLASS_SVM",
    ];

    [Theory]
    [MemberData(nameof(ModelReaderTests.Formats), MemberType = typeof(ModelReaderTests))]
    public void A_mutated_model_loads_or_gives_our_own_error(string example) =>
        Fuzz(Examples.Named(example), text => Texts.Read(text));

    [Fact]
    public void A_mutated_pipeline_loads_or_gives_our_own_error() => Fuzz(NativePipelineTests.VersionTwo, text => Texts.Read(text));

    [Fact]
    public void A_mutated_range_file_loads_or_gives_our_own_error() =>
        Fuzz(Examples.Range, text => Texts.Read(Examples.LibSvm, Texts.WithRange(text)));

    [Theory]
    [InlineData(OpenCvTests.Xml)]
    [InlineData(OpenCvTests.Yaml)]
    [InlineData(OpenCvTests.Sgd)]
    public void A_mutated_OpenCV_model_loads_or_gives_our_own_error(string example) => Fuzz(example, OpenCvTests.Read);

    private static void Fuzz(string original, Func<string, SvmModel> read)
    {
        var random = new Random(original.Length);
        int loaded = 0;
        for (int round = 0; round < Rounds; round++)
        {
            string text = Enumerable.Range(0, random.Next(1, 4)).Aggregate(original, (mutated, _) => Mutate(mutated, random));
            loaded += Invariants.LoadsOrRefuses(() => read(text), () => text) ? 1 : 0;
        }

        // Both outcomes must be common, or the mutations are not reaching the checks.
        Assert.InRange(loaded, Rounds / 50, Rounds / 2);
    }

    private static string Mutate(string text, Random random)
    {
        int place = random.Next(text.Length + 1),
            kind = random.Next(6);
        List<string> parts = [.. kind < 3 ? Separator().Split(text) : text.Split('\n').Select(line => line + "\n")];
        int part = random.Next(parts.Count);
        switch (kind)
        {
            case 0 or 1:
                parts[part] = Words[random.Next(Words.Length)];
                break;
            case 2:
                return text.Remove(place, Math.Min(random.Next(3), text.Length - place)).Insert(place, $"{(char)random.Next(128)}");
            case 3:
                parts.RemoveAt(part);
                break;
            case 4:
                parts.Insert(random.Next(parts.Count), parts[part]);
                break;
            default:
                return text[..place];
        }

        return string.Concat(parts);
    }

    [GeneratedRegex("([ :\n])")]
    private static partial Regex Separator();
}
