using System.Net;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Tests.Jobs;

public sealed class JobKindTests
{
    private static readonly JobDefinition Greeting = new JobDefinition<GreetingRequest, GreetingPlanner>
    {
        Kind = new JobKind("WarmGreeting"),
        Route = "/jobs/warm-greeting",
        Summary = "Greet somebody",
        Example = """{ "whom": "world" }""",
        Stages = [typeof(GreetingStage)],
    };

    [Fact]
    public async Task OneLineGivesAKindItsRoutesItsWorkersAndItsDescription()
    {
        await using var service = await TestService.StartAsync(services => services.AddJobKind(Greeting));
        await service.SimulateAsync();

        var job = await service.RunAsync("jobs/warm-greeting", Greeting.Example);

        Assert.Equal(("warmGreeting", "waving"), ((string?)job["kind"], (string?)job["stage"]));
        Assert.Equal("Hello, world", (string?)job["summary"]);
        Assert.Equal(job.Id(), Assert.Single((await service.GetJsonAsync("jobs?kind=warmGreeting")).Items()).Id());
        var estimate = await service.PostJsonAsync("jobs/warm-greeting/estimate", Greeting.Example);
        Assert.Equal(0.25, (double?)estimate["cpuSeconds"]);
        var misspelt = await service.PostAsync("jobs/warm-greeting", new { who = "world" });
        Assert.Contains("'who' is unknown", await ServiceClient.ProblemOfAsync(misspelt, HttpStatusCode.BadRequest));
        var schemas = (await service.GetJsonAsync("/swagger/v1/swagger.json"))["components"]!["schemas"]!;
        Assert.Contains("warmGreeting", schemas["JobKind"]!.Texts("enum"));
        Assert.Contains("waving", schemas["Stage"]!.Texts("enum"));
    }

    private sealed record GreetingRequest(string Whom) : JobRequest;

    private sealed class GreetingPlanner : IJobPlanner<GreetingRequest>
    {
        public JobDraft Plan(GreetingRequest request) =>
            new(request, request, [new TaskDraft(GreetingStage.Name, 0, CpuSeconds: 0.25)]);
    }

    private sealed class GreetingStage(PlanCache plans) : IStageRunner
    {
        public static Stage Name { get; } = new("Waving");

        public Stage Stage => Name;

        public long MemoryBytes(JobTask task, long budgetBytes) => 0;

        public TaskOutcome Run(JobTask task, TaskWorkspace workspace) =>
            new() { Summary = $"Hello, {plans.Get<GreetingRequest>(task.JobId).Whom}" };
    }
}
