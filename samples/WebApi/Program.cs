// POST /classify with {"features": [5.1, 3.5, 1.4, 0.2], "radius": 0.1} answers with the label and its verdict.
using System.Text.Json;
using System.Text.Json.Serialization;
using SaverGen;
using WebApi;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
builder.Services.AddProblemDetails();
builder.Services.ConfigureHttpJsonOptions(json =>
{
    // A forgotten radius must not be read as zero, at which nearly everything is robust.
    json.SerializerOptions.RespectRequiredConstructorParameters = true;
    json.SerializerOptions.RespectNullableAnnotations = true;
    json.SerializerOptions.Converters.Add(new JsonStringEnumConverter<Outcome>(JsonNamingPolicy.CamelCase));
});

WebApplication app = builder.Build();
app.UseStatusCodePages();

// The budget limits what one request can cost. The one instance serves all requests, since it is thread-safe.
VerifyOptions options = new() { Method = Method.Refined, Budget = 200 };
app.MapPost("/classify", (Question question, CancellationToken aborted) =>
{
    try
    {
        Verdict verdict = Iris.Instance.Verify(question.Features, Perturbation.LInf(question.Radius), options, aborted);
        return Results.Ok(new Answer(verdict.Label, verdict.Outcome, verdict.Possible, verdict.Counterexample));
    }
    catch (ArgumentException fault)
    {
        return Results.Problem(fault.Message, statusCode: StatusCodes.Status400BadRequest);
    }
});

app.Run();

namespace WebApi
{
    internal sealed record Question(double[] Features, double Radius);

    internal sealed record Answer(string Label, Outcome Verdict, IReadOnlyList<string> Possible, double[]? Counterexample);
}
