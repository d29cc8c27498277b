using System.Diagnostics;

namespace LpsdService.Tests;

/// <summary>The service as a process of its own, set up by environment variables, so that a test can kill it.</summary>
internal sealed class ServiceProgram(ChildService child) : ServiceClient(child.Address), IDisposable
{
    /// <summary>
    /// These processes live for seconds, and compiling without optimisation halves their start. The full trials give
    /// figures, so they keep the service's own settings.
    /// </summary>
    private static readonly (string, string?)[] QuickStart =
    [
        ("DOTNET_TieredCompilation", "1"),
        ("DOTNET_TieredPGO", "0"),
    ];

    public IReadOnlyCollection<string> Log => child.Log;

    public Process Process => child.Process;

    public static Task<ServiceProgram> StartAsync(params IEnumerable<(string Name, string? Value)> environment) =>
        StartAsync([], environment);

    /// <param name="launcher">A command that ends by executing its arguments.</param>
    public static async Task<ServiceProgram> StartAsync(
        string[] launcher,
        IEnumerable<(string Name, string? Value)> environment
    ) => new(await ChildService.StartAsync(launcher, [.. Proof.IsFull ? [] : QuickStart, .. environment]));

    /// <summary>For a trial of hundreds of starts, whose speed is no figure.</summary>
    public static Task<ServiceProgram> StartQuicklyAsync(IEnumerable<(string Name, string? Value)> environment) =>
        StartAsync([.. QuickStart, .. environment]);

    /// <summary>
    /// Kills it while it is certain to hold an unfinished task, however fast the machine. A task has a scratch folder
    /// only between its claim and the record of its end, and the process is frozen for the last look at those.
    /// </summary>
    /// <param name="scratchDirectory">Its <c>Lpsd__ScratchDirectory</c>, which no other process has used.</param>
    /// <param name="keepBusy">Posts more work if that has run out.</param>
    public async Task KillWithinTaskAsync(string scratchDirectory, Func<Task> keepBusy)
    {
        var ownFolder = Directory.GetDirectories(Path.Combine(scratchDirectory, "lpsd-scratch")).Single();
        bool HoldsTask() => Directory.EnumerateDirectories(ownFolder).Any();

        async Task<bool> FreezeWithinTask()
        {
            await keepBusy();
            if (!HoldsTask())
            {
                return false;
            }

            await SignalAsync("STOP");
            if (HoldsTask())
            {
                return true;
            }

            await SignalAsync("CONT");
            return false;
        }

        await Requests.EventuallyAsync(FreezeWithinTask, "the process is caught within a task");
        child.Kill();
    }

    public void Dispose()
    {
        child.Dispose();
        Client.Dispose();
    }

    /// <summary>Windows has no such signals, so there a task may end just before the kill.</summary>
    private Task SignalAsync(string name) =>
        OperatingSystem.IsWindows()
            ? Task.CompletedTask
            : Command.SucceedAsync("/", "sh", "-c", $"kill -{name} {Process.Id}");
}
