using System.Text.Json.Nodes;
using LpsdService.Pipeline.Search;
using LpsdService.Pipeline.Spectra;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace LpsdService.Tests.Pipeline;

/// <summary>Each search has one spectrum and one background, which it may reuse.</summary>
public sealed class ReuseAcrossBuildsTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    [LongFact]
    public async Task ABuildOfTheSameVersionWithOtherCodeReusesNothing()
    {
        using var data = new TemporaryFolder();
        using var program = new TemporaryFolder();
        object request;
        string version;
        await using (var service = await TestService.StartAsync(("Lpsd:DataDirectory", data.Path)))
        {
            request = await NewSearchAsync(service, seed: 1);
            version = (string)(await service.RunAsync("jobs/search", request))["version"]!;
            Assert.Equal(2, Reused(await service.RunAsync("jobs/search", request)));
        }

        using var other = new ServiceProgram(
            await ChildService.StartAsync([], [("Lpsd__DataDirectory", data.Path)], CopyWithOtherScience(program))
        );
        var job = await other.RunAsync("jobs/search", request);

        Assert.Equal((version, 0), ((string)job["version"]!, Reused(job)));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public async Task WhatAnotherBuildRanOrSuppliedIsNotReused(bool ranTheSpectrum, int reusable)
    {
        var service = fixture.Service;
        var request = await NewSearchAsync(service, seed: 2 + reusable);
        var mixed = (await service.RunAsync("jobs/search", request)).Id();
        await GiveToAnotherBuildAsync(service, mixed, ranTheSpectrum ? SpectrumStage.Name : BackgroundStage.Name);

        Assert.Equal(reusable, Reused(await service.RunAsync("jobs/search", request)));
        Assert.Equal(2, Reused(await service.RunAsync("jobs/search", request)));
    }

    [Fact]
    public async Task ASpectrumOfAnotherBuildGetsNoBackgroundThatWasFittedToOurs()
    {
        var service = fixture.Service;
        var request = await NewSearchAsync(service, seed: 4);
        await service.RunAsync("jobs/search", request);
        var mixed = (await service.RunAsync("jobs/search", request)).Id();
        await using var db = service.OpenRecords();
        var background = await db.JobTasks.SingleAsync(task =>
            task.JobId == mixed && task.Stage == BackgroundStage.Name
        );
        var reuse = service.Services.GetRequiredService<LpsdService.Pipeline.ResultReuse>();
        Assert.True(reuse.IsAvailable(background, Artifacts.JobFiles.Background));

        await GiveToAnotherBuildAsync(service, mixed, SpectrumStage.Name);

        Assert.False(reuse.IsAvailable(background, Artifacts.JobFiles.Background));
    }

    [Fact]
    public void AReusedFileReplacesWhatAnUnfinishedRunLeft()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.File("donor"), "ours");
        File.WriteAllText(folder.File("taker"), "of another build");

        Assert.True(AtomicFile.TryShare(folder.File("donor"), folder.File("taker")));

        Assert.Equal("ours", File.ReadAllText(folder.File("taker")));
    }

    private static int Reused(JsonNode job) => (int)job["tasks"]!["reused"]!;

    private static async Task<object> NewSearchAsync(TestService service, int seed) =>
        Requests.Small(
            (
                await service.SimulateAsync(
                    new
                    {
                        duration = 64,
                        sampleRate = 1024,
                        seed,
                    }
                )
            )[..1]
        );

    /// <summary>Leaves the claim that a worker of release 1.0.0 writes.</summary>
    private static async Task GiveToAnotherBuildAsync(TestService service, string jobId, Stage stage)
    {
        await using var db = service.OpenRecords();
        await db
            .JobTasks.Where(task => task.JobId == jobId && task.Stage == stage)
            .ExecuteUpdateAsync(set => set.SetProperty(task => task.Claim, Common.Ids.New()));
    }

    /// <summary>Copies the service, with the new module id that any change gives the science library.</summary>
    private static string CopyWithOtherScience(TemporaryFolder target)
    {
        var source = AppContext.BaseDirectory;
        var sqlite = Directory.GetFiles(Path.Combine(source, "runtimes"), "*sqlite*", SearchOption.AllDirectories);
        foreach (var file in Directory.GetFiles(source).Concat(sqlite))
        {
            var copy = target.File(Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        var science = File.ReadAllBytes(target.File("Lpsd.dll"));
        science[science.AsSpan().IndexOf(typeof(Lpsd.ComputeContext).Module.ModuleVersionId.ToByteArray())] ^= 1;
        File.WriteAllBytes(target.File("Lpsd.dll"), science);
        return target.File("LpsdService.dll");
    }
}
