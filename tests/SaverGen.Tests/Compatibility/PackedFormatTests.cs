using SaverGen.Models;
using SaverGen.Packing;

namespace SaverGen.Tests.Compatibility;

/// <summary>Libraries built with a release carry these constants, and must run on every later runtime. Never regenerate them.</summary>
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
    public void A_later_version_asks_for_an_update() =>
        Assert.Contains(
            "Update the SaverGen package",
            Assert.Throws<NotSupportedException>(() => ModelUnpacker.Unpack(["fw=="])).Message
        );
}
