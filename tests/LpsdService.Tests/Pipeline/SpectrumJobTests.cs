using System.Net;
using Lpsd.Simulation;
using Lpsd.Spectra;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Pipeline.Search;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace LpsdService.Tests.Pipeline;

public sealed class SpectrumJobTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    private readonly TestService service = fixture.Service;

    [Fact]
    public async Task AJobServesTheLibrarysSpectrumToTheLastDigit()
    {
        var datasets = await service.SimulateAsync(
            new
            {
                duration = 64,
                sampleRate = 1024,
                segments = 2,
                seed = 11,
            }
        );
        var job = await service.RunAsync("jobs/spectrum", Requests.Small(datasets));

        var listed = (await service.GetJsonAsync($"jobs/{job.Id()}/spectra")).Items();
        Assert.Equal(
            [(0, "H1"), (1, "H1"), (2, "L1"), (3, "L1")],
            listed.Select(item => ((int)item["index"]!, (string)item["detector"]!))
        );
        var source = new SimulatedStrain(new SimulatedSegment(11, "L1", 1, 1024, 64 * 1024), NoiseSpectrum.O3Like);
        var expected = LogSpectrum.Compute(
            source,
            new SpectrumOptions
            {
                FMin = 100,
                FMax = 400,
                Q = 1000,
            }
        );
        var served = await service.GetJsonAsync($"jobs/{job.Id()}/spectra/3");
        Assert.Equal(expected.Psd.ToArray(), served.Column("psd"));
        Assert.Equal(expected.Sections.ToArray(), served["sections"]!.AsArray().Select(count => (long)count!));
        Assert.Equal(Enumerable.Range(0, expected.Count).Select(expected.Frequency), served.Column("frequency"));
    }

    [Fact]
    public async Task OnlyEqualDataAndParametersAreReusedAndEitherJobCanBeDeleted()
    {
        var datasets = await service.SimulateAsync(
            new
            {
                duration = 64,
                sampleRate = 1024,
                seed = 12,
            }
        );
        async Task<(string Id, int Reused)> Run(object request)
        {
            var job = await service.RunAsync("jobs/spectrum", request);
            return (job.Id(), (int)job["tasks"]!["reused"]!);
        }

        var first = await Run(Requests.Small(datasets));
        var second = await Run(Requests.Small(datasets));
        Assert.Equal((0, 2), (first.Reused, second.Reused));
        Assert.Equal(0, (await Run(Requests.Small(datasets, reuse: false))).Reused);
        Assert.Equal(
            0,
            (
                await Run(
                    new
                    {
                        datasets,
                        spectrum = new
                        {
                            fMin = 100,
                            fMax = 400,
                            q = 1000,
                            overlap = 0.5,
                        },
                    }
                )
            ).Reused
        );
        Assert.Equal(
            0,
            (
                await Run(
                    Requests.Small(
                        await service.SimulateAsync(
                            new
                            {
                                duration = 64,
                                sampleRate = 1024,
                                seed = 13,
                            }
                        )
                    )
                )
            ).Reused
        );

        var before = await service.Client.GetStringAsync($"jobs/{first.Id}/spectra/0");
        Assert.Equal(HttpStatusCode.NoContent, (await service.Client.DeleteAsync($"jobs/{first.Id}")).StatusCode);
        Assert.False(Directory.Exists(Path.Combine(service.DataDirectory, "jobs", first.Id)));
        await ServiceClient.ProblemOfAsync(
            await service.Client.GetAsync($"jobs/{first.Id}/spectra/0"),
            HttpStatusCode.NotFound
        );
        await service.Client.DeleteAsync($"datasets/{datasets[0]}");
        Assert.Equal(before, await service.Client.GetStringAsync($"jobs/{second.Id}/spectra/0"));
    }

    [Fact]
    public async Task SegmentsTooShortForFMinCountHigherUpAndSegmentsTooShortForAllStayListed()
    {
        var datasets = (
            await service.SimulateAsync(
                new
                {
                    duration = 64,
                    sampleRate = 1024,
                    gpsStart = 1000,
                }
            )
        )[..1];
        string[] segments = [await service.UploadTableAsync("segments", "1000 1040\n1041 1046\n1050 1051\n")];
        var job = await service.RunAsync(
            "jobs/search",
            new
            {
                datasets,
                spectrum = new
                {
                    fMin = 100,
                    fMax = 400,
                    q = 1000,
                },
                detectors = new { H1 = new { segments } },
            }
        );

        var listed = (await service.GetJsonAsync($"jobs/{job.Id()}/spectra")).Items();
        Assert.Equal(
            [(1000, 1387), (1041, 693), (1050, 0)],
            listed.Select(item => ((int)item["gpsStart"]!, (int)item["bins"]!))
        );
        Assert.Empty((await service.GetJsonAsync($"jobs/{job.Id()}/spectra/2")).Column("background"));
        Assert.Contains(job.Texts("warnings"), warning =>
            warning.StartsWith("1 of the 3 segments", StringComparison.Ordinal)
        );
        Assert.Equal(1, (await service.GetJsonAsync($"jobs/{job.Id()}/limits?fMax=199")).Column("segments").Max());
        Assert.Equal(2, (await service.GetJsonAsync($"jobs/{job.Id()}/limits?fMin=201")).Column("segments").Max());
    }

    [Fact]
    public async Task SimulatedNoiseFollowsItsTableAndStaysInsideIt()
    {
        var asd = await service.UploadTableAsync("asd", "50 1e-22\n450 1e-22\n");
        var datasets = await service.SimulateAsync(
            new
            {
                duration = 256,
                sampleRate = 1024,
                tables = new { H1 = new { asd } },
            }
        );
        Assert.Equal(HttpStatusCode.NoContent, (await service.Client.DeleteAsync($"tables/{asd}")).StatusCode);

        var job = await service.RunAsync("jobs/spectrum", Requests.Small(datasets));

        Assert.InRange(
            (await service.GetJsonAsync($"jobs/{job.Id()}/spectra/0")).Column("psd").Average() / 1e-44,
            0.95,
            1.05
        );
        var outside = await service.PostAsync("jobs/spectrum", new { datasets, spectrum = new { q = 100 } });
        Assert.Contains(
            "covers 50 to 450 Hz",
            await ServiceClient.ProblemOfAsync(outside, HttpStatusCode.UnprocessableEntity)
        );
    }

    [Fact]
    public async Task LimitsDoNotDependOnHowManyBinsAreReadAtOnce()
    {
        var datasets = (await service.SimulateAsync())
            .Concat(
                await service.SimulateAsync(
                    new
                    {
                        duration = 5,
                        sampleRate = 1024,
                        seed = 2,
                    }
                )
            )
            .ToArray();
        var id = (await service.RunAsync("jobs/search", Requests.Small(datasets))).Id();
        using var folder = new TemporaryFolder();
        using var drafts = new ScratchFolder(folder.Path);

        // This budget holds 62 bins of the four segments, two of which begin in the middle of the band.
        var workspace = new TaskWorkspace(
            new Lpsd.ComputeContext { MemoryBudgetBytes = 20_000, Threads = 1 },
            drafts,
            folder.Path,
            folder.Path
        );
        var task = new JobTask
        {
            JobId = id,
            Number = 0,
            Stage = LikelihoodStage.Name,
            Index = 0,
            CpuSeconds = 0,
        };
        service.Services.GetServices<IStageRunner>().Single(runner => runner.Stage == task.Stage).Run(task, workspace);

        Assert.Equal(
            await File.ReadAllBytesAsync(Path.Combine(service.DataDirectory, "jobs", id, JobFiles.Limits(0))),
            await File.ReadAllBytesAsync(folder.File(JobFiles.Limits(0)))
        );
    }

    [Fact]
    public async Task LimitsInSeveralFilesReadAsOneResult()
    {
        var job = await service.RunAsync(
            "jobs/forecast",
            """{"spectrum": {"fMin": 100, "fMax": 135}, "detectors": {"H1": {"durations": [1e6]}}}"""
        );
        var route = $"jobs/{job.Id()}/limits";

        // The first file ends with bin 262143, at 129.971 Hz.
        var across = await service.GetJsonAsync($"{route}?fMin=129.9&fMax=130");
        var expected = across.Column("expected");
        Assert.All(expected.Zip(expected[1..]), pair => Assert.Equal(1, pair.Second / pair.First, 1e-3));
        Assert.Equal(
            (await service.GetJsonAsync($"{route}?fMin=129.99&fMax=130")).Column("expected"),
            expected[^across.Column("frequency").Count(frequency => frequency >= 129.99)..]
        );
        Assert.Equal(
            expected.Max(),
            (await service.GetJsonAsync($"{route}?fMin=129.9&fMax=130&maxPoints=3")).Column("expected").Max()
        );
    }

    [LongFact]
    public async Task EverySwaggerExampleWorksAsItStandsAndSoDoesTheRequestThatItsJobShows()
    {
        var paths = (await service.GetJsonAsync("/swagger/v1/swagger.json"))["paths"]!.AsObject();
        var examples = paths
            .Where(path =>
                path.Key.StartsWith("/api/v1/jobs/", StringComparison.Ordinal)
                && !path.Key.EndsWith("/estimate", StringComparison.Ordinal)
            )
            .Select(path =>
                (Path: path.Key, Body: path.Value!["post"]?["requestBody"]?["content"]!["application/json"]!["example"])
            )
            .Where(example => example.Body is not null)
            .ToList();

        Assert.Equal(6, examples.Count);
        Assert.Equal("/api/v1/jobs/matched-search", paths.First().Key);
        foreach (var (path, body) in examples)
        {
            var shown = (await service.RunAsync(path, body!.ToJsonString()))["request"]!.ToJsonString();
            var estimate = await service.PostJsonAsync(path + "/estimate", shown);
            Assert.Equal(shown, estimate["request"]!.ToJsonString());
            Assert.True((double)estimate["cpuSeconds"]! > 0);
        }
    }
}
