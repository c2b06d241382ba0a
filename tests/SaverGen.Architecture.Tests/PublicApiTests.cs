using System.Reflection;
using System.Runtime.CompilerServices;

namespace SaverGen.Architecture.Tests;

/// <summary>The command line can do only what any user of the libraries can.</summary>
public class PublicApiTests
{
    [Theory]
    [InlineData("SaverGen.Runtime", "SaverGen.Formats")]
    [InlineData("SaverGen.Formats")]
    public void A_library_shows_its_internals_to_no_command(string library, params string[] friends) =>
        Assert.Equal(
            friends,
            Assembly
                .Load(library)
                .GetCustomAttributes<InternalsVisibleToAttribute>()
                .Select(friend => friend.AssemblyName)
                .Where(name => !name.EndsWith(".Tests", StringComparison.Ordinal) && name != "SaverGen.Benchmarks")
        );
}
