using System.Net;
using LpsdService.Jobs;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static LpsdService.Tests.Datasets.TestStrain;

namespace LpsdService.Tests.Operations;

/// <summary>File systems that go away. No pause takes real time, and one interruption would fail a job.</summary>
public sealed class StorageOutageTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    private enum Remains
    {
        Nothing,
        MountPoint,

        /// <summary>Every use of the path fails, as on a broken mount.</summary>
        Obstacle,
    }

    private string Imported => folder.File(Path.Combine("imports", "run", $"H-H1_X-{Start}-4.npy"));

    private object Import => new { paths = new[] { Imported }, sampleRate = Rate };

    public void Dispose() => folder.Dispose();

    [UnixFact]
    public async Task AJobOutlastsFiveMinutesWithoutAnyOfItsFolders()
    {
        (double Seconds, Action Restore)? end = null;
        var clock = new PauseClock(seconds =>
        {
            if (seconds >= end?.Seconds)
            {
                end.Value.Restore();
                end = null;
            }

            return Task.CompletedTask;
        });
        await using var service = await StartAsync(clock.Install);
        var request = await ImportAsync(service);
        (string, Remains)[] outages =
        [
            ("imports", Remains.Nothing),
            ("imports", Remains.MountPoint),
            ("imports/run", Remains.MountPoint),
            ("scratch", Remains.Obstacle),
            ("data/jobs", Remains.Obstacle),
        ];

        foreach (var (name, remains) in outages)
        {
            end = (clock.Seconds + 300, TakeAway(name, remains));
            var job = await service.RunAsync("jobs/spectrum", request);
            Assert.Null(end);
            Assert.Equal(PsdOf(Noise(4)), await service.PsdAsync(job, 0));
        }
    }

    [UnixFact]
    public async Task NothingIsWrittenUnderTheBareMountPointOfTheDataDirectory()
    {
        TaskCompletionSource<Action> away = new(TaskCreationOptions.RunContinuationsAsynchronously);
        TaskCompletionSource back = new();
        var unmountOnce = ScriptedStage.Before(
            (_, _) =>
            {
                if (!away.Task.IsCompleted)
                {
                    away.SetResult(TakeAway("data", Remains.MountPoint));
                }
            }
        );
        await using var service = await StartAsync(unmountOnce + new PauseClock(_ => back.Task).Install);
        await using var db = service.OpenRecords();
        var request = await ImportAsync(service);

        // Its answer may meet the outage too.
        await service.PostAsync("jobs/spectrum", request);
        var restore = await away.Task;
        SqliteConnection.ClearPool((SqliteConnection)db.Database.GetDbConnection());
        await ServiceClient.ProblemOfAsync(await service.Client.GetAsync("jobs"), HttpStatusCode.ServiceUnavailable);
        var upload = await service.Client.PostAsync(Query(), new ByteArrayContent(NpyFile.Of(Noise(1))));
        Assert.Contains("mounted", await ServiceClient.ProblemOfAsync(upload, HttpStatusCode.ServiceUnavailable));
        Assert.Empty(Directory.GetFileSystemEntries(folder.File("data")));

        restore();
        back.SetResult();
        var job = await service.WaitAsync((await service.GetJsonAsync("jobs?kind=spectrum")).Items().Single().Id());
        Assert.Equal(PsdOf(Noise(4)), await service.PsdAsync(job, 0));
    }

    [Fact]
    public async Task APausedTaskHoldsNoMemoryOrWorkerAndCanBeCancelled()
    {
        var clock = new PauseClock(_ => new TaskCompletionSource().Task);
        await using var service = await StartAsync(clock.Install);
        var request = await ImportAsync(service);
        TakeAway("imports", Remains.Nothing);
        string[] paused =
        [
            await service.SubmitAsync("jobs/spectrum", request),
            await service.SubmitAsync("jobs/spectrum", request),
        ];
        var memory = service.Services.GetRequiredService<MemoryBudget>();
        await Requests.EventuallyAsync(
            () => Task.FromResult(clock.Seconds >= 1 && memory.ReservedBytes == 0),
            "both tasks pause without memory"
        );

        await service.SimulateAsync();

        Assert.Equal("cancelled", (string?)(await service.PostJsonAsync($"jobs/{paused[0]}/cancel", ""))["status"]);
        Assert.Equal("running", (string?)(await service.GetJsonAsync($"jobs/{paused[1]}"))["status"]);
    }

    [Fact]
    public async Task AnImportWaitsForFilesThatWentAwayAfterItWasPosted()
    {
        using var gate = new ManualResetEventSlim();
        Action? restore = null;
        var clock = new PauseClock(seconds =>
        {
            (seconds > 300 ? Interlocked.Exchange(ref restore, null) : null)?.Invoke();
            return Task.CompletedTask;
        });
        await using var service = await StartAsync(ScriptedStage.HoldUntil(gate) + clock.Install);
        await service.SubmitAsync("jobs/spectrum", Requests.Small(await service.SimulateAsync()));
        var import = await service.SubmitAsync("datasets/import", Import);

        restore = TakeAway("imports", Remains.MountPoint);
        gate.Set();

        Assert.Single((await service.WaitAsync(import)).Texts("datasets"));
        Assert.True(clock.Seconds > 300);
    }

    [Theory]
    [InlineData("file", "moved, deleted or changed", 3, 10)]
    [InlineData("folder", "moved, deleted or changed", 3, 10)]
    [InlineData("root", "file system is mounted", 300, 615)]
    public async Task WhatStaysAwayFailsTheJobByNameAndSoonIfItLooksDeleted(
        string gone,
        string words,
        int fewestSeconds,
        int mostSeconds
    )
    {
        var clock = new PauseClock();
        await using var service = await StartAsync(clock.Install);
        var request = await ImportAsync(service);
        File.Delete(Imported);
        if (gone != "file")
        {
            Directory.Delete(folder.File(gone == "root" ? "imports" : "imports/run"), recursive: true);
        }

        var job = await service.WaitAsync(await service.SubmitAsync("jobs/spectrum", request), "failed");

        Assert.Contains(Path.GetFileName(Imported), (string)job["error"]!);
        Assert.Contains(words, (string)job["error"]!);
        Assert.InRange(clock.Seconds, fewestSeconds, mostSeconds);
    }

    private async Task<TestService> StartAsync(Action<IServiceCollection> replaceServices)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Imported)!);
        await File.WriteAllBytesAsync(Imported, NpyFile.Of(Noise(4)));
        return await TestService.StartAsync(
            replaceServices,
            ("Lpsd:DataDirectory", folder.File("data")),
            ("Lpsd:ScratchDirectory", folder.File("scratch")),
            ("Lpsd:ImportRoots:0", folder.File("imports")),
            ("Lpsd:MaxAttempts", "1"),
            ("Logging:Console:LogLevel:Default", "None")
        );
    }

    private async Task<object> ImportAsync(TestService service) =>
        new { datasets = (await service.RunAsync("datasets/import", Import)).Texts("datasets"), spectrum = Settings };

    /// <summary>Returns what brings the folder back. That fails if anything was written in its place.</summary>
    private Action TakeAway(string name, Remains remains)
    {
        var (path, aside) = (folder.File(name), folder.File("aside"));
        Directory.Move(path, aside);
        FileSystemInfo? remainder = null;
        if (remains == Remains.MountPoint)
        {
            remainder = Directory.CreateDirectory(path);
            remainder.LastWriteTimeUtc = DateTime.UtcNow.AddDays(-1);
        }
        else if (remains == Remains.Obstacle)
        {
            File.WriteAllText(path, "");
            remainder = new FileInfo(path);
        }

        return () =>
        {
            remainder?.Delete();
            Directory.Move(aside, path);
        };
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() =>
            Skip = Checkout.SkipUnless(!OperatingSystem.IsWindows(), "Windows moves no folder that holds open files.");
    }
}
