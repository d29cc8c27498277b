using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Workers;

/// <summary>
/// The periodic duties of a process. Each has a thread of its own, so that a slow disk cannot delay the heartbeat.
/// </summary>
internal sealed partial class Housekeeping(
    ProcessRoster roster,
    Recovery recovery,
    Janitor janitor,
    RunningTasks running,
    JobLedger ledger,
    JobPace pace,
    MemoryBudget memory,
    LpsdOptions options,
    ILogger<Housekeeping> logger
) : IHostedService, IDisposable
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RecoveryInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource stopping = new();
    private readonly List<Task> duties = [];

    public Task StartAsync(CancellationToken cancellationToken)
    {
        roster.Beat();
        pace.NoteRunningJobs(DateTime.UtcNow);
        Attempt(recovery.RunAtStart);
        Attempt(janitor.Sweep);
        if (options.Postgres is not null)
        {
            Repeat(roster.Beat, roster.BeatInterval);
        }

        Repeat(recovery.Run, RecoveryInterval);
        Repeat(ReportProgress, ProgressInterval);
        Repeat(recovery.DropUnwanted, ProgressInterval);
        Repeat(janitor.Sweep, SweepInterval);
        Repeat(memory.TrimIfIdle, SweepInterval);
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await stopping.CancelAsync();
        await Task.WhenAll(duties).WaitAsync(cancellationToken);
        if (running.All.Count == 0)
        {
            Attempt(roster.Leave);
        }
    }

    public void Dispose()
    {
        // After a failed start nobody has called StopAsync.
        if (!stopping.IsCancellationRequested)
        {
            stopping.Cancel();
        }

        Task.WaitAll([.. duties], TimeSpan.FromSeconds(5));
    }

    /// <summary>
    /// Also how a task learns that another process has cancelled its job or taken it over. Short tasks are spared the
    /// write.
    /// </summary>
    private void ReportProgress()
    {
        var startedBefore = Environment.TickCount64 - ProgressInterval.TotalMilliseconds;
        foreach (var run in running.All.Where(run => run.StartedAt < startedBefore))
        {
            if (run.Progress is { } progress && !ledger.Report(run.Claim, progress))
            {
                run.Stop();
            }
        }
    }

    private void Repeat(Action duty, TimeSpan interval)
    {
        void Loop()
        {
            while (!stopping.Token.WaitHandle.WaitOne(interval))
            {
                Attempt(duty);
            }
        }

        duties.Add(
            Task.Factory.StartNew(Loop, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
        );
    }

    private void Attempt(Action duty)
    {
        try
        {
            duty();
        }
        catch (Exception exception)
        {
            LogSkipped(duty.Method.Name, exception.GetBaseException().Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Duty} failed, and will be tried again: {Cause}")]
    private partial void LogSkipped(string duty, string cause);
}
