using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SaverGen.Cli.Tests;

public sealed partial class ReportTests : CommandTest
{
    // Runs in the browser once the page has loaded, and leaves what it sees in the page's title.
    private const string Probe = """
        <script>
        onload = () => {
          const all = selector => [...document.querySelectorAll(selector)];
          const pixels = image => {
            const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext('2d');
            canvas.drawImage(image, 0, 0);
            return [...canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight).data].filter((_, i) => i % 4 == 0);
          };
          document.title = JSON.stringify({
            injected: all('main script, main [onerror], main u').length,
            overflows: document.documentElement.scrollWidth > innerWidth,
            charts: all('svg.chart').filter(chart => chart.getBoundingClientRect().height > 100).length,
            classes: all('#classes tbody th').map(cell => cell.textContent),
            features: all('.example tbody th').map(cell => cell.textContent),
            images: all('.example img').map(pixels),
          });
        };
        </script>
        """;

    [Fact]
    public void The_page_has_the_counts_and_loads_nothing()
    {
        string page = Page(Line(), Data(FourRows), "--linf", "0.05,0.2,0.35");
        Assert.Contains("At 0.2: 2 robust, 0 unknown and 1 refuted of 3", page);
        Assert.Contains("At 0.35: 0 robust, 0 unknown and 1 refuted of 1", page);
        Assert.Contains("Sample 2, radius 0.2<", page);
        Assert.DoesNotContain("Sample 2, radius 0.35", page);
        Assert.Contains("Sample 3, radius 0.35, labelled down", page);
        Assert.DoesNotMatch("<script|<link|https?:|url\\(|NaN", page);
    }

    [Fact]
    public void The_page_does_not_grow_with_the_rows_and_shows_every_class()
    {
        string rows =
            string.Concat(Enumerable.Repeat("up,0.6,0.4,0\n", 10_000)) + string.Concat(Enumerable.Repeat("down,0.4,0.6,0\n", 10_000));
        string page = Page(Line(), Data(rows), "--linf", "0.2");
        Assert.InRange(page.Length, 1, 30_000);
        Assert.Equal([6, 6], [page.AsSpan().Count("<bdi>up</bdi> &rarr;"), page.AsSpan().Count("<bdi>down</bdi> &rarr;")]);
    }

    [Fact]
    public void Empty_groups_are_said_to_be_empty()
    {
        string page = Page(Line(), Data(FourRows), "--linf", "0.01,0.02", "--limit", "3");
        Assert.Contains("There are none to count.", page);
        Assert.Contains("None was found.", page);
        Assert.DoesNotContain("Provable", Page(Line(), Data("0.5,0.1,0.5\n"), "--linf", "0.3"));
    }

    [Fact]
    public void Importance_is_averaged_over_samples_from_the_whole_file()
    {
        string rows = string.Concat(Enumerable.Repeat("1,0,0\n", 800)) + string.Concat(Enumerable.Repeat("3,0,0\n", 800));
        string page = Page(Line(), Data(rows), "--linf", "50%");
        Assert.Contains("means over 400 evenly spaced samples", page);
        Assert.Contains("<td>1</td><td>100.0%</td>", page);
    }

    [SkippableFact]
    public void A_browser_shows_users_text_as_text()
    {
        string[] labels = ["<img src=x onerror=alert(1)>", "</td><script>\"&amp;"],
            names = ["<u>" + new string('x', 300), "'b'", "c"];
        JsonElement seen = Browse(Page(Line(labels, names), Data("0.6,0.4,0.5\n0.4,0.6,0.5\n"), "--linf", "0.05,0.2"));
        Assert.Equal([0, 1], seen.Counts("injected", "charts"));
        Assert.Equal(labels, seen.GetProperty("classes").EnumerateArray().Select(cell => cell.GetString()));
        Assert.Equal(names[..2], seen.GetProperty("features").EnumerateArray().Select(cell => cell.GetString()).Distinct().Take(2));
        Assert.False(seen.GetProperty("overflows").GetBoolean());
    }

    [SkippableFact]
    public void A_browser_decodes_the_pictures_to_the_samples_pixels()
    {
        JsonElement seen = Browse(Page(Line(), Data("up,0.6,0.4,1\n"), "--linf", "0.05,1", "--clip", "0:1", "--image", "1x3"));
        int[][] red =
        [
            .. seen.GetProperty("images")
                .EnumerateArray()
                .Select(image => image.EnumerateArray().Select(level => level.GetInt32()).ToArray()),
        ];
        Assert.Equal(3, red.Length);
        Assert.Equal([153, 102, 255], red[0]);
        Assert.True(red[1][0] <= red[1][1], "The counterexample's second pixel is the brighter.");
        Assert.True(red[2][0] < red[2][1], "A fall is blue and a rise is orange.");
        Assert.False(seen.GetProperty("overflows").GetBoolean());
    }

    [GeneratedRegex("<title>(.*?)</title>")]
    private static partial Regex Title();

    private JsonElement Browse(string page)
    {
        // The probe comes before the page's own policy, which forbids scripts.
        string path = Files.Write(
            "probed.html",
            page.Replace("<meta name=\"viewport\"", Probe + "<meta name=\"viewport\"", StringComparison.Ordinal)
        );
        string[] flags =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--window-size=500,800",
            "--user-data-dir=" + Files.PathOf("profile"),
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        string dom = ProcessResult
            .Run(Repository.Peer("chromium"), [.. flags, "--dump-dom", new Uri(path).AbsoluteUri])
            .Succeeded()
            .Output;
        return JsonElement.Parse(WebUtility.HtmlDecode(Title().Match(dom).Groups[1].Value));
    }
}
