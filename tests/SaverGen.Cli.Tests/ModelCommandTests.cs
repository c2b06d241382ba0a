using System.Text.Json;

namespace SaverGen.Cli.Tests;

public sealed class ModelCommandTests : CommandTest
{
    [Fact]
    public void Inspect_describes_the_model_and_its_strategy()
    {
        string model = Files.Write("rbf.model", TinyRbf);
        JsonElement facts = Json("inspect", model, "--features", "5");
        Assert.Equal([5, 2, 1], facts.Counts("features", "supportVectors", "gamma"));
        Assert.Equal(
            ["LIBSVM", "rbf", "binary", "unrolled"],
            new[] { "format", "kernel", "scheme", "strategy" }.Select(field => facts.GetProperty(field).GetString())
        );
        Assert.Contains("labels           2: 1, -1", Run("inspect", model).Succeeded().Lines);
        Assert.Contains("decision         binary, 1 score; a score of 0 gives -1", Run("inspect", model).Lines);
        Assert.Equal("tables", Json("inspect", Sample("digits-rbf.model")).GetProperty("strategy").GetString());
    }

    [Fact]
    public void Convert_keeps_the_model_with_its_range_file()
    {
        string model = Files.Write("rbf.model", TinyRbf),
            range = Files.Write("range", "x\n0 1\n1 100 200\n2 0 10\n"),
            converted = Files.PathOf("out.svm");
        Run("convert", model, converted, "--range", range).Succeeded();
        Assert.Equal(
            Json("inspect", model, "--range", range).GetProperty("hash").GetString(),
            Json("inspect", converted).GetProperty("hash").GetString()
        );
        Assert.Equal(["1", "-1"], Run("predict", converted, Data("1 1:200\n-1 1:100 2:10\n")).Succeeded().Lines);
        Assert.Equal(File.ReadAllText(converted), Run("convert", model, "--range", range).Succeeded().Output);
    }

    [Fact]
    public void The_exporter_is_the_one_in_the_repository() =>
        Assert.Equal(File.ReadAllText(Repository.PathOf("build/savergen_export.py")), Run("exporter").Succeeded().Output);

    [Fact]
    public void A_models_notes_are_said_once_on_standard_error()
    {
        string model = Files.Write("rbf.model", TinyRbf.Replace("nr_sv", "probA -1\nprobB 0\nnr_sv", StringComparison.Ordinal)),
            data = Data("1 1:1\n-1 2:1\n");
        Assert.All([Run("predict", model, data), RunFixed(model, "predict", data)], result =>
        {
            Assert.Equal(["1", "-1"], result.Lines);
            Assert.Matches("^note: [^\n]*probab[^\n]*\n$", result.Error);
        });
    }

    [Fact]
    public void A_bad_model_names_its_line() =>
        Run("inspect", Files.Write("rbf.model", TinyRbf.Replace("gamma 1", "gamma nan", StringComparison.Ordinal)))
            .Refused("rbf.model(3)");
}
