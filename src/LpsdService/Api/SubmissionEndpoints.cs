using LpsdService.Api.Http;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Pipeline.Matched;
using LpsdService.Pipeline.Search;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;

namespace LpsdService.Api;

/// <summary>
/// For each kind of job, the route that queues it, and beneath it the one that only checks and estimates.
/// </summary>
internal static class SubmissionEndpoints
{
    private const string IdempotencyHeader = "Idempotency-Key";

    public static void MapSubmissions(this RouteGroupBuilder api)
    {
        var services = ((IEndpointRouteBuilder)api).ServiceProvider;
        var intake = services.GetRequiredService<JobIntake>();
        var answers = services.GetRequiredService<JobAnswers>();
        foreach (var definition in services.GetRequiredService<JobDefinitions>().All)
        {
            var handlers = new Handlers(definition, intake, answers);
            var tag = definition.Route.StartsWith("/datasets", StringComparison.Ordinal)
                ? "Datasets"
                : JobEndpoints.Tag;
            api.MapPost(definition.Route, handlers.SubmitAsync)
                .WithJsonBody(definition.RequestType, definition.Example)
                .WithTags(tag)
                .WithSummary(definition.Summary);
            api.MapPost(definition.Route + "/estimate", handlers.EstimateAsync)
                .WithJsonBody(definition.RequestType, definition.Example)
                .WithTags("Estimates")
                .WithSummary("Check this request and estimate its cost, without queueing it");
        }

        api.MapPost("/jobs/demo", SubmitDemoAsync)
            .WithTags(JobEndpoints.Tag)
            .WithSummary("Search the simulated datasets demo-H1 and demo-L1, which hold one signal");
    }

    /// <param name="pipeline">matched for the matched search. By default it is paper, for the paper's.</param>
    private static Task<Accepted<JobAnswer>> SubmitDemoAsync(
        string? pipeline,
        [FromHeader(Name = IdempotencyHeader)] string? key,
        JobIntake intake,
        JobAnswers answers
    ) =>
        pipeline switch
        {
            "matched" => new Handlers(MatchedJob.Definition, intake, answers).AcceptAsync(MatchedJob.DemoRequest, key),
            "paper" or null => new Handlers(SearchJob.Definition, intake, answers).AcceptAsync(
                SearchJob.DemoRequest,
                key
            ),
            _ => throw RefusalException.Malformed(
                $"pipeline is '{UserText.Shorten(pipeline)}'. Give matched or paper."
            ),
        };

    private sealed class Handlers(JobDefinition definition, JobIntake intake, JobAnswers answers)
    {
        public async Task<Accepted<JobAnswer>> SubmitAsync(
            HttpContext context,
            [FromHeader(Name = IdempotencyHeader)] string? key
        ) => await AcceptAsync(await JsonBody.ReadAsync(context, definition.RequestType), key);

        public async Task<JobEstimate> EstimateAsync(HttpContext context, LpsdOptions options)
        {
            var request = await JsonBody.ReadAsync(context, definition.RequestType);
            return JobEstimate.From(intake.Plan(definition, request), options.Threads);
        }

        public async Task<Accepted<JobAnswer>> AcceptAsync(object request, string? key)
        {
            var job = await intake.SubmitAsync(definition, request, key);
            return TypedResults.Accepted(Routes.OfJob(job.Id), answers.Of(job));
        }
    }
}
