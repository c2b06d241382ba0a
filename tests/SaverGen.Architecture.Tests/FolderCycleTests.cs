namespace SaverGen.Architecture.Tests;

public class FolderCycleTests
{
    [Theory]
    [InlineData("SaverGen.Generator", "generator/SaverGen.Generator", true)]
    [InlineData("SaverGen.Runtime", "runtime/SaverGen.Runtime", true)]
    [InlineData("SaverGen.Cli", "runtime/SaverGen.Cli", true)]
    [InlineData("SaverGen.Formats", "runtime/SaverGen.Formats", false)]
    [InlineData("savergen", "runtime/SaverGen.Tool", false)]
    public void Folders_and_their_subfolders_form_no_cycle(string assembly, string directory, bool compilesModels)
    {
        Use[] all = new Project(assembly, directory, compilesModels).Uses;
        AssertNoCycle(all, type => type.Folder);
        AssertNoCycle(all, type => type.Path);
    }

    private static void AssertNoCycle(Use[] all, Func<SourceType, string> folderOf)
    {
        List<Use> uses = [.. all.Where(use => folderOf(use.User) != folderOf(use.Used))];
        Assert.NotEmpty(uses);

        // A use is on no cycle if nothing leads to its folder, or on from the folder that it uses.
        for (int before = 0; before != uses.Count;)
        {
            before = uses.Count;
            HashSet<string> users = [.. uses.Select(use => folderOf(use.User))],
                used = [.. uses.Select(use => folderOf(use.Used))];
            uses.RemoveAll(use => !used.Contains(folderOf(use.User)) || !users.Contains(folderOf(use.Used)));
        }

        // The rarest step between two folders is usually the mistake, so it is listed first.
        IEnumerable<Use> rarestFirst = uses.GroupBy(use => (folderOf(use.User), folderOf(use.Used)))
            .OrderBy(step => step.Count())
            .SelectMany(step => step);
        Assert.True(uses.Count == 0, string.Join('\n', rarestFirst));
    }
}
