using System.Text.Json;

namespace SaverGen.Cli.Tests;

public class ModelNoteTests : CommandTest
{
    [Theory]
    [InlineData("predict")]
    [InlineData("radius")]
    [InlineData("verify", "--linf", "0.1")]
    [InlineData("verify", "--linf", "0.1,0.2", "--summary")]
    [InlineData("importance", "--linf", "0.1")]
    public void Notes_reach_standard_error_and_JSON_from_the_tool_and_from_a_verifier(string command, params string[] flags)
    {
        string[] rest = [Data(FourRows), .. flags, "--format", "json"];
        foreach (ProcessResult result in new[] { Run([command, Noted(), .. rest]), RunFixed(Noted(), [command, .. rest]) })
        {
            Assert.StartsWith("note: Plain.\nwarning: <b>Grave</b>.\n", result.Succeeded().Error);
            AssertHasNotes(JsonElement.Parse(result.Output).GetProperty("summary"));
        }
    }

    [Fact]
    public void Inspect_and_bench_list_them_too()
    {
        AssertHasNotes(Json("inspect", Noted()));
        string[] bench = ["bench", Noted(), Data(FourRows), "--linf", "0.1", "--rounds", "1", "--format", "json"];
        AssertHasNotes(JsonElement.Parse(RunFixed(Noted(), bench).Succeeded().Output));
    }

    [Theory]
    [InlineData("verify")]
    [InlineData("importance")]
    public void A_report_shows_them_as_text(string command)
    {
        Run(command, Noted(), Data(FourRows), "--linf", "0.1", "--report", Files.PathOf("page.html")).Succeeded();
        string page = File.ReadAllText(Files.PathOf("page.html"));
        Assert.Contains("<b>Warning:</b> &lt;b&gt;Grave&lt;/b&gt;.", page);
        Assert.Contains("<b>Note:</b> Plain.", page);
    }

    [Fact]
    public void A_warning_about_the_data_reaches_JSON_and_the_report_without_the_datas_folder()
    {
        string[] unscaled = [Sample("iris-rbf.model"), Data("0,5.1,3.5,1.4,0.2\n"), "--linf", "0.1"];
        JsonElement warnings = Json(["verify", .. unscaled]).GetProperty("summary").GetProperty("warnings");
        Assert.StartsWith("data.csv: 1 of the first 1 sample lie far outside", warnings[0].GetString());
        Assert.Contains("<b>Warning:</b> data.csv: 1 of the first", Page(unscaled));
    }

    [Fact]
    public void Converting_keeps_a_notes_severity()
    {
        Run("convert", Noted(), Files.PathOf("again.svm")).Succeeded();
        Assert.Equal([new("Plain.", false), new("<b>Grave</b>.", true)], SvmVerifier.Load(Files.PathOf("again.svm")).Notes);
    }

    private static void AssertHasNotes(JsonElement json)
    {
        Assert.Equal(["Plain.", "<b>Grave</b>."], json.GetProperty("notes").EnumerateArray().Select(note => note.GetString()));
        Assert.Equal("<b>Grave</b>.", json.GetProperty("warnings")[0].GetString());
    }

    private string Noted() =>
        Files.Write(
            "noted.svm",
            File.ReadAllText(Line()).Replace("features 3", "note \"Plain.\"\nnote \"Warning: <b>Grave</b>.\"\nfeatures 3")
        );
}
