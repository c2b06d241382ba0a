using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace SaverGen.Package.Tests;

[Collection(nameof(Checkout))]
public class AppSampleTests(Checkout checkout)
{
    [Fact]
    public void The_sensor_gate_accepts_only_what_is_certified()
    {
        string gate = Build("SensorGate");
        ProcessResult clear = Checkout.Run(checkout.Root, gate, "5.1", "3.5", "1.4", "0.2"),
            close = Checkout.Run(checkout.Root, gate, "6.0", "2.7", "5.0", "1.6");
        Assert.Equal((0, "Accepted: Setosa."), (clear.ExitCode, clear.Lines[0]));
        Assert.Equal((1, "Measure again: this could be versicolor or virginica."), (close.ExitCode, close.Lines[0]));
        Assert.Equal(2, Checkout.Run(checkout.Root, gate, "5,1", "3.5", "1.4", "0.2").ExitCode);
    }

    [Fact]
    public void A_credit_decision_comes_only_with_a_proof()
    {
        ProcessResult run = Checkout.Run(checkout.Root, Build("CreditDecision")).Succeeded();
        Assert.Equal("A: Approve, proved for every sex and marital status.", run.Lines[0]);
        Assert.Equal("B: Decline, proved for every sex and marital status.", run.Lines[1]);
        Assert.StartsWith("C: Referred: the model says Decline, but Approve if", run.Lines[2]);
    }

    [Fact]
    public async Task The_web_api_refuses_bad_input_and_is_correct_under_concurrent_requests()
    {
        ProcessStartInfo start = Checkout.Start(
            checkout.Root,
            Build("WebApi"),
            "--urls",
            "http://127.0.0.1:0",
            "--Logging:LogLevel:Microsoft.AspNetCore=Warning"
        );
        start.RedirectStandardOutput = true;
        using Process server = Process.Start(start)!;
        try
        {
            using HttpClient client = new(new HttpClientHandler { UseProxy = false })
            {
                BaseAddress = await Address(server).WaitAsync(TimeSpan.FromMinutes(2)),
            };
            string[] bad =
            [
                "{",
                "{}",
                """{"features": [1, 2, 3, 4]}""",
                """{"features": null, "radius": 1}""",
                """{"features": [1, 2], "radius": 1}""",
                """{"features": [1, 2, 3, 4], "radius": -1}""",
                """{"features": [1, 2, 3, "NaN"], "radius": 1}""",
            ];
            Assert.All(await Task.WhenAll(bad.Select(Post)), answer => Assert.Equal(HttpStatusCode.BadRequest, answer.Status));

            string[] questions =
            [
                .. File.ReadLines(checkout.Model("iris-raw.csv"))
                    .Skip(1)
                    .Select(line => line.Split(',').Where(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out _)))
                    .Select(features => $$"""{"features": [{{string.Join(',', features)}}], "radius": 0.2}"""),
            ];
            List<(HttpStatusCode Status, string Body)> inTurn = [];
            foreach (string question in questions)
            {
                inTurn.Add(await Post(question));
            }

            Assert.Equal(inTurn, await Task.WhenAll(questions.Select(Post)));
            Assert.Equal("""{"label":"setosa","verdict":"robust","possible":["setosa"],"counterexample":null}""", inTurn[0].Body);
            Assert.Equal(
                ["refuted", "robust"],
                inTurn.Select(answer => (string?)JsonNode.Parse(answer.Body)!["verdict"]).Distinct().Order()
            );

            async Task<(HttpStatusCode Status, string Body)> Post(string json)
            {
                using StringContent content = new(json, Encoding.UTF8, "application/json");
                using HttpResponseMessage response = await client.PostAsync("/classify", content);
                return (response.StatusCode, await response.Content.ReadAsStringAsync());
            }
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    private static async Task<Uri> Address(Process server)
    {
        while (await server.StandardOutput.ReadLineAsync() is { } line)
        {
            if (line.IndexOf("http://127.0.0.1:", StringComparison.Ordinal) is >= 0 and int at)
            {
                return new Uri(line[at..]);
            }
        }

        throw new InvalidOperationException("The server stopped before it listened.");
    }

    private string Build(string sample)
    {
        string folder = checkout.NewFolder(sample);
        Checkout.Dotnet(checkout.Root, "build", $"samples/{sample}", "-c", "Release", "-o", folder);
        return Path.Combine(folder, sample);
    }
}
