using SaverGen.Models;
using SaverGen.Packing;

namespace SaverGen.Tests.Compatibility;

/// <summary>
/// Libraries built with a release carry these constants, and must run on every later runtime. Never regenerate them.
/// </summary>
public class PackedFormatTests
{
    [Fact]
    public void Version_1_of_a_linear_model_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AQR0AGUAcwB0AAMGcwBlAHQAbwBzAGEACmEAbgBrAGwAZQAtAGIAbwBvAHQAAi0AMQACAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABAAAAAwACdoMN9PUhlL4A",
            "AAAAAAD0vwACAAAAAAAA4D8AAAAAAAAAQAAGAAAAAAAA4D8AAAAAAAD0vwAAAAAAAAAAAAAAAAAAAEB2gw309SGUvgAAAAAAAAAAAAMAAAAAAADAPwAAAAAA",
            "APC/AAAAAAAAAAABAAAAAAAAAAADAAAAAQAAAAAAAAAAAwAAAA==",
        ]);
        Assert.Equal(["setosa", "ankle-boot", "-1"], model.Header.Labels);
        Assert.Equal([0.5, -1.25, 0, 2, -3e-7, 0], Assert.IsType<DenseWeightRows>(model.Linear!.Rows).Weights);
        Assert.Equal([0.125, -1, 0], model.Linear.Biases);
    }

    [Fact]
    public void Sparse_weights_are_read()
    {
        var model = ModelUnpacker.Unpack([
            "AgIBeAACAWEAAWIAgIl6AAAAAAAAAAAAAAAAAAAAAAAAAAEAAAABAAAAAAAAAAADAAIEAAIB+4h6AQAAAAAAAPA/AAAAAAAAEEACAQMBAAAAAAAA4D8AAAAA",
            "AADwvwIAAgAAAgAAAAAAAPA/AAAAAAAAAEAAAQAAAAAAABBAAAEAAAAAAADQPwABAAAAAAAAAAAAAQAAAAAAAAAA",
        ]);
        WeightRow row = Assert.IsType<SparseWeightRows>(model.Linear!.Rows).Row(0);
        Assert.Equal([2, 6, 1999998], row.Features.ToArray());
        Assert.Equal([2, -2, 4], row.Weights.ToArray());
        Assert.Equal([4], model.Linear.Rows.Largest);
        Assert.Equal([0.25], model.Linear.Biases);
    }

    [Fact]
    public void The_sizes_of_dual_terms_are_read()
    {
        var model = ModelUnpacker.Unpack([
            "AgQGTABJAEIAUwBWAE0AAgExAAItADEAAQAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAQEAAAIAAQAAAACj4bFBAAEAAAAAhNe3QQABAAAAAITXl0EAAQAAAAAA",
            "APC/AAEAAAAAAAAAAAABAAAAAAAAAAAAAQAAAABlzb1B",
        ]);
        Assert.Equal([1e8], model.Linear!.Row(0).Weights.ToArray());
        Assert.Equal([5e8], model.Linear.DualTermSizes);
    }

    [Fact]
    public void Version_1_of_a_kernel_model_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AQR0AGUAcwB0AAIBYQABYgACAgAAAAAAANA/AAAAAAAAAAAAAAAAAAABAAAAAgACAAAAAAAA4L8AAAAAAAAAAAACAAAAAAAA8D8AAAAAAADoPwABAAAAAAAA",
            "wL8AAgAAAAAAAPA/AAAAAAAA6j8CAAECAgACAAACAAAAAAAA8D8AAAAAAADwvwMAAQMAAAEAAAAAAADwPwACAAAAAAAA4L8AAAAAAADoPw==",
        ]);
        Assert.Equal([1, -0.5, 0.75], model.Dual!.Vectors.Matrix.Values);
        Assert.Equal("34e6723e1b4156c7926de4ee7a71d93c7e1f52635dc3d7afd6444316df0e4ab1", model.Hash);
    }

    [Fact]
    public void Version_2_with_a_pipeline_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AgEHYgB5ACAAaABhAG4AZAACAm4AbwADeQBlAHMAAgAAAAAAAAAAAAAAAAAAAAAAAAEBAAAFA2EAZwBlAAJpAGQABmMAbwBsAG8AdQByAAVyAG8AbwBtAHMA",
            "BW8AdwBuAGUAcgABAAAAOgUGAAECAAUCAAIABQIBAQEAAgUAAQICAwECAQEAAAECAwAAAQMBAAACAgMAAAEEAQMAAwYAAQIDBAUMAAAAAAAA8D8AAAAAAAAA",
            "AAAAAAAAAABAAAAAAAAAEEAAAAAAAAAkQAAAAAAAAOC/AAAAAAAA0D8AAAAAAADgPwAAAAAAACBAAAAAAAAANEAAAAAAAABZQAAAAAAAQI9AGAMEAQABAwAB",
            "BQYCAAAACAACBAkACgsHAQYDcgBlAGQACWQAYQByAGsAIABiAGwAdQBlAAExAAMyAC4ANQAFRgBhAGwAcwBlAARUAHIAdQBlAAAAAAAAAgAAAAAAAAAAAAAA",
            "AAAA8D8EAQAAAQEAAAAAAAAAAAIAAAEAAAAAAAAAAAIAAAEAAAAAAAAAAAIAAA==",
        ]);
        Assert.Equal(["red", "dark blue"], model.Header.Map.ColumnAt(2).Categories);
        Assert.Equal([24.5, -392], model.Header.Map.Apply([18, double.NaN, 1, 1, 1], new double[2]).ToArray());
        Assert.Equal("daf17bbe3d020f45e09cf5e8c4a25ec9a3ea7a7919c028db576a7be51ec6caca", model.Hash);
    }

    [Fact]
    public void Version_2_with_norms_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AggEdABlAHMAdAACAWEAAWIAAgIAAAAAAADQPwAAAAAAAAAAAAAAAAAAAQAAAAIAAgAAAAAAAOC/AAAAAAAAAAAAAgAAAAAAAPA/AAAAAAAA6D8AAWFWJ2JI",
            "FPA/AAEAAAAAAADAvwACAAAAAAAA8D8AAAAAAADqPwIAAQICAAIAAAIAAAAAAADwPwAAAAAAAPC/AwABAwAAAQAAAAAAAPA/AAIAAAAAAADgvwAAAAAAAOg/",
        ]);
        Assert.Equal(Math.Sqrt(2 - (2 * Math.Exp(-0.25 * 2.8125))), Assert.Single(model.Dual!.Norms!), 1e-9);
        Assert.Equal("34e6723e1b4156c7926de4ee7a71d93c7e1f52635dc3d7afd6444316df0e4ab1", model.Hash);
    }

    [Fact]
    public void Version_2_with_primal_coefficients_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AhAGTABJAEIAUwBWAE0AAgExAAItADEAAQEAAAAAAADgPwAAAAAAAPA/AgAAAAEAAQEAAAIAAQAAAAAAABDAAAEAAAAAAAAAQAADAAAAAAAAAAAAAAAAAAAY",
            "QAAAAAAAAAjAAAEAAAAAAADQvwACAAAAAAAAEEAAAAAAAAAwQAEAAgIAAgAAAgAAAAAAAPA/AAAAAAAA8L8DAAECAAABAAAAAAAAAEAAAQAAAAAAABDA",
        ]);

        // (x + 1)^2 - (1 - 2 x)^2
        Assert.Equal([0, 6, -3], model.Dual!.Primal!);
        Assert.Equal([2, -4], model.Dual.Vectors.Matrix.Values);
    }

    [Fact]
    public void Version_2_with_ties_by_confidence_is_read()
    {
        var model = ModelUnpacker.Unpack([
            "AiAEdABlAHMAdAADBnMAZQB0AG8AcwBhAAphAG4AawBsAGUALQBiAG8AbwB0AAItADEAAgAAAAAAAAAAAAAAAAAAAAAAAAABAQAAAQAAAAMAAnaDDfT1IZS+",
            "AAAAAAAA9L8AAgAAAAAAAOA/AAAAAAAAAEAABgAAAAAAAOA/AAAAAAAA9L8AAAAAAAAAAAAAAAAAAABAdoMN9PUhlL4AAAAAAAAAAAADAAAAAAAAwD8AAAAA",
            "AADwvwAAAAAAAAAAAQAAAAAAAAAAAwAAAAEAAAAAAAAAAAMAAAA=",
        ]);
        Assert.Equal(new DecisionRule(Scheme.OneVsOne, true, true) { ConfidenceBreaksDraws = true }, model.Header.Rule);
        Assert.Equal([0.125, -1, 0], model.Linear!.Biases);
    }

    [Theory]
    [InlineData("fw==")]
    [InlineData("AkA=")]
    public void A_later_version_or_part_asks_for_an_update(string constants) =>
        Assert.Contains(
            "Update the SaverGen package",
            Assert.Throws<NotSupportedException>(() => ModelUnpacker.Unpack([constants])).Message
        );
}
