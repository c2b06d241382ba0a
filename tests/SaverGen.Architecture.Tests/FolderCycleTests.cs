namespace SaverGen.Architecture.Tests;

public class FolderCycleTests
{
    [Theory]
    [InlineData("SaverGen.Generator", "generator/SaverGen.Generator", true)]
    [InlineData("SaverGen.Cli", "runtime/SaverGen.Cli", true)]
    [InlineData("SaverGen.Formats", "runtime/SaverGen.Formats", false)]
    [InlineData("savergen", "runtime/SaverGen.Tool", false)]
    public void Folders_form_no_cycle(string assembly, string directory, bool compilesModels)
    {
        List<Use> uses = [.. new Project(assembly, directory, compilesModels).Uses.Where(use => use.User.Folder != use.Used.Folder)];
        Assert.NotEmpty(uses);

        // A use is on no cycle if nothing leads to its folder, or on from the folder that it uses.
        for (int before = 0; before != uses.Count;)
        {
            before = uses.Count;
            HashSet<string> users = [.. uses.Select(use => use.User.Folder)],
                used = [.. uses.Select(use => use.Used.Folder)];
            uses.RemoveAll(use => !used.Contains(use.User.Folder) || !users.Contains(use.Used.Folder));
        }

        // The rarest step between two folders is usually the mistake, so it is listed first.
        IEnumerable<Use> rarestFirst = uses.GroupBy(use => (use.User.Folder, use.Used.Folder))
            .OrderBy(step => step.Count())
            .SelectMany(step => step);
        Assert.True(uses.Count == 0, string.Join('\n', rarestFirst));
    }
}
