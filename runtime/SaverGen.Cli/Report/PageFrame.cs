using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Report;

/// <summary>What every page has around its sections. A page has no script, and loads nothing.</summary>
internal sealed class PageFrame(ModelSource model, string dataName, RunResult run)
{
    public string DataName => dataName;

    /// <param name="stream">Where the page goes.</param>
    /// <param name="topic">What the page tells of the model.</param>
    /// <param name="method">The method of verification, if there was any.</param>
    /// <param name="writeBody">Writes all that follows the title.</param>
    public void Write(Stream stream, string topic, Method? method, Action<Html> writeBody)
    {
        using StreamWriter writer = Terminal.WriterOn(stream);
        var html = new Html(writer);
        html.Write(
            $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{topic} {model.Name}</title><style>
            """
        );
        html.Include("report.css");
        html.Write($"</style></head><body><main><h1>{topic} <bdi>{model.Name}</bdi></h1>");
        if (run.IsPartial)
        {
            html.Write(
                $"""<p class="partial" role="alert">This result is partial: the run was interrupted, """
                    + $"""and only the samples that had finished are counted.</p>"""
            );
        }

        foreach (string warning in run.Warnings)
        {
            html.Write($"""<p class="warning"><b>Warning:</b> {warning}</p>""");
        }

        foreach (ModelNote note in model.Verifier.Notes.Where(note => !note.IsWarning))
        {
            html.Write($"""<p class="note"><b>Note:</b> {note.Message}</p>""");
        }

        writeBody(html);
        ModelDescription svm = model.Description;
        html.Write(
            $"""
            <footer class="muted"><p>Model: {svm.Format}; {Names.OfKernel(svm)}; {Show.Count(svm.ColumnCount, "column")};
            {svm.Labels.Count} classes; hash <code>{svm.Hash}</code>.</p>
            <p>{run.Layout}</p>
            <p>{(method is null ? "Computed" : "Verified")} by SaverGen in {SummaryText.Speed(run, model.Verifier, method)}.</p>
            </footer></main></body></html>
            """
        );
    }
}
