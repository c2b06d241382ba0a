namespace SaverGen.Architecture.Tests;

/// <summary>The rules are only as good as the uses that <see cref="Project"/> sees, so it is tried on this assembly.</summary>
public class ProjectTests
{
    [Fact]
    public void Every_way_of_using_a_type_is_seen()
    {
        Project project = new("SaverGen.Architecture.Tests", "tests/SaverGen.Architecture.Tests");
        IEnumerable<SourceType> seen = project.Uses.Where(use => use.Used.Name == nameof(Examples.Target)).Select(use => use.User);
        SourceType[] users = [.. project.Types.Where(type => type.Folder == "Examples" && type.Name != nameof(Examples.Target))];
        Assert.NotEmpty(users);
        Assert.Equal("", string.Join(", ", users.Except(seen)));
    }
}
