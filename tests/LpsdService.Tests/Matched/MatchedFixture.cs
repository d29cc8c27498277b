using System.Text.Json.Nodes;
using LpsdService.Jobs;
using LpsdService.Pipeline.Matched;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace LpsdService.Tests.Matched;

/// <summary>
/// A service with several workers whose rounds but the last hold one cell each, and a small run with all that a real
/// one has: gaps, a veto, a segment too short, one cut in two, a detector that ends within the band, and a signal.
/// </summary>
public sealed class MatchedFixture : IAsyncLifetime
{
    internal const string Route = "jobs/matched-search";
    internal const double SignalFrequency = 1501;
    internal const long Start = 1_240_000_000;

    private string[] datasets = [];
    private string veto = "";

    /// <summary>Runs in place of each task of a matched search, and is given the task's real run.</summary>
    internal delegate TaskOutcome TaskScript(JobTask task, Func<TaskOutcome> run);

    internal TestService Service { get; private set; } = null!;

    /// <summary>A finished search of <see cref="Request"/>.</summary>
    internal JsonNode Job { get; private set; } = null!;

    /// <summary>The files of <see cref="Job"/> that each round left.</summary>
    internal List<string[]> WorkAfterRounds { get; } = [];

    private TaskScript? Script { get; set; }

    public async Task InitializeAsync()
    {
        Service = await TestService.StartAsync(
            AddScripts,
            ("Lpsd:RoundMiB", "0"),
            ("Lpsd:Workers", "4"),
            ("Lpsd:Threads", "2")
        );
        (datasets, veto) = await SimulateRunAsync(Service);
        Job = await RunAsync(Request(), (task, run) =>
        {
            var outcome = run();
            if (task.Stage == CleanupStage.Name)
            {
                WorkAfterRounds.Add(
                    NamesIn(Service.Services.GetRequiredService<DataDirectory>().JobFolder(task.JobId))
                );
            }

            return outcome;
        });
    }

    public async Task DisposeAsync() => await Service.DisposeAsync();

    internal static Task<string> TimesAsync(ServiceClient service, params (double From, double To)[] spans) =>
        service.UploadTableAsync(
            "segments",
            string.Concat(spans.Select(span => $"{Start + span.From} {Start + span.To}\n"))
        );

    /// <summary>A stretch lasts three cells here, so the run has three, each over several rounds.</summary>
    internal static async Task<(string[] Datasets, string Veto)> SimulateRunAsync(ServiceClient service, int seed = 1)
    {
        var hanford = await TimesAsync(
            service,
            (0, 40),
            (2000, 2090),
            (4200, 4204),
            (6200, 6260),
            (8300, 8340),
            (13000, 13040)
        );
        var livingston = await TimesAsync(service, (10, 50), (4200, 4240), (6210, 6250), (13000, 13040));
        var datasets = await service.SimulateAsync(
            $$"""
            { "sampleRate": 4096, "seed": {{seed}},
              "injections": [{ "frequency": {{SignalFrequency}}, "coupling": 2e-16, "randomPower": true }],
              "tables": { "H1": { "segments": ["{{hanford}}"] }, "L1": { "segments": ["{{livingston}}"] } } }
            """
        );
        return (datasets, await TimesAsync(service, (6240, 6300)));
    }

    internal static JsonNode RequestFor(string[] datasets, string veto) =>
        JsonNode.Parse(
            $$"""
            { "datasets": ["{{string.Join("\", \"", datasets)}}"], "spectrum": { "fMin": 1499, "fMax": 1505 },
              "detectors": { "H1": { "vetoes": ["{{veto}}"] }, "L1": { "validBand": [10, 1502] } },
              "search": {}, "reuse": false }
            """
        )!;

    /// <summary>Every result, with every digit.</summary>
    internal static async Task<List<string>> ResultsAsync(ServiceClient service, JsonNode job)
    {
        string[] routes = ["limits", "candidates", "candidates/0", "noise", "sensitivity", "livetime"];
        var texts = await Task.WhenAll(
            routes.Select(route => service.Client.GetStringAsync($"jobs/{job.Id()}/{route}"))
        );
        return [job["summary"]!.ToJsonString(), .. texts];
    }

    internal static string[] NamesIn(string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder)
                .Select(path => Path.GetFileNameWithoutExtension(path))
                .Order(StringComparer.Ordinal),
        ];

    internal JsonNode Request() => RequestFor(datasets, veto);

    internal async Task<JsonNode> RunAsync(JsonNode request, TaskScript script, string status = "succeeded")
    {
        Script = script;
        try
        {
            return await Service.WaitAsync(await Service.SubmitAsync(Route, request), status);
        }
        finally
        {
            Script = null;
        }
    }

    private void AddScripts(IServiceCollection services)
    {
        foreach (var type in MatchedJob.Definition.Stages)
        {
            services.Remove(services.Single(service => service.ImplementationType == type));
            services.AddSingleton<IStageRunner>(provider => new Scripted(
                (IStageRunner)ActivatorUtilities.CreateInstance(provider, type),
                this
            ));
        }
    }

    private sealed class Scripted(IStageRunner real, MatchedFixture fixture) : IStageRunner
    {
        public Stage Stage => real.Stage;

        public long MemoryBytes(JobTask task, long budgetBytes) => real.MemoryBytes(task, budgetBytes);

        public TaskOutcome Run(JobTask task, TaskWorkspace workspace) =>
            fixture.Script is { } script ? script(task, () => real.Run(task, workspace)) : real.Run(task, workspace);
    }
}

[CollectionDefinition(nameof(MatchedFixture))]
public sealed class MatchedTests : ICollectionFixture<MatchedFixture>;
