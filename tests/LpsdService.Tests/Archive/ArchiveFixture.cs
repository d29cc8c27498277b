using System.Text.Json.Nodes;

namespace LpsdService.Tests.Archive;

/// <summary>A service with a quick temper, and a stand-in for its archive. Each test adds a run of its own.</summary>
public sealed class ArchiveFixture : IAsyncLifetime
{
    internal const int Rate = 1024;
    internal const int Seconds = 32;

    private int runs;

    internal StandInArchive Archive { get; private set; } = null!;

    internal TestService Service { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        Archive = await StandInArchive.StartAsync();
        Service = await StartServiceAsync();
    }

    public async Task DisposeAsync()
    {
        await Service.DisposeAsync();
        await Archive.DisposeAsync();
    }

    internal static object SpectrumOf(string[] datasets) =>
        new
        {
            datasets,
            spectrum = Datasets.TestStrain.Settings,
            reuse = false,
        };

    internal Task<TestService> StartServiceAsync(params (string, string)[] settings) =>
        TestService.StartAsync([
            ("Lpsd:Gwosc:Url", Archive.Url),
            ("Lpsd:Gwosc:RetrySeconds", "0.01"),
            ("Lpsd:Gwosc:StallSeconds", "3"),
            ("Lpsd:Gwosc:Attempts", "4"),
            .. settings,
        ]);

    /// <summary>Also forgets the requests and the script of the test before.</summary>
    internal (string Run, long Start) NewRun()
    {
        (Archive.Script, Archive.LinkedUrl) = (null, null);
        Archive.Requests.Clear();
        return ($"T{++runs}", 1_240_000_000 + (runs * 1_000_000L));
    }

    /// <summary>Consecutive files of H1, and their dataset.</summary>
    internal async Task<(List<GwoscFile> Files, string[] Datasets)> ListNewRunAsync(
        int count,
        ServiceClient? service = null
    )
    {
        var (run, start) = NewRun();
        var files = GwoscFile.Series("H1", start, Rate, Seconds, count);
        Archive.Add(run, files);
        return (files, (await ListAsync(run, service)).Texts("datasets"));
    }

    internal Task<JsonNode> ListAsync(string run, ServiceClient? service = null) =>
        (service ?? Service).RunAsync(
            "datasets/gwosc",
            $$"""{ "run": "{{run}}", "detectors": ["H1"], "sampleRate": {{Rate}} }"""
        );

    internal async Task<string> FailureAsync(string route, object request) =>
        (string)(await Service.WaitAsync(await Service.SubmitAsync(route, request), "failed"))["error"]!;
}

[CollectionDefinition(nameof(ArchiveFixture))]
public sealed class ArchiveTests : ICollectionFixture<ArchiveFixture>;
