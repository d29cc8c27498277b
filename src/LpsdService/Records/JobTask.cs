using Microsoft.EntityFrameworkCore;

namespace LpsdService.Records;

internal enum TaskState
{
    /// <summary>Held back, for an earlier stage or to leave other jobs their turn.</summary>
    Waiting,

    /// <summary>Handed to Hangfire.</summary>
    Queued,
    Running,
    Done,

    /// <summary>Its job ended without it.</summary>
    Dropped,
}

/// <summary>One idempotent piece of a job.</summary>
[PrimaryKey(nameof(JobId), nameof(Number))]
[Index(nameof(State))]
[Index(nameof(ReuseKey))]
internal sealed class JobTask
{
    /// <summary>
    /// Longer tasks have a queue and workers of their own, so that a small job never waits behind them.
    /// </summary>
    private const double LongCpuSeconds = 5;

    public const string ShortQueue = "short";
    public const string LongQueue = "long";

    public required string JobId { get; init; }

    /// <summary>The position among all tasks of the job.</summary>
    public required int Number { get; init; }

    public required Stage Stage { get; init; }

    /// <summary>What it works on, such as the segment or the frequency range.</summary>
    public required int Index { get; init; }

    /// <summary>The estimated cost.</summary>
    public required double CpuSeconds { get; init; }

    /// <summary>Equal for tasks that write equal files.</summary>
    public string? ReuseKey { get; init; }

    public TaskState State { get; set; }

    public DateTime? QueuedAt { get; set; }

    /// <summary>The process that runs the task, or that finished it.</summary>
    public string? Process { get; set; }

    /// <summary>
    /// Names the present run, or the one that finished the task, and its build. A run whose claim was taken away can
    /// record nothing.
    /// </summary>
    public string? Claim { get; set; }

    public double Progress { get; set; }

    /// <summary>Runs that were cut short by their process's death, or whose end could not be recorded.</summary>
    public int Interruptions { get; set; }

    public string Queue => CpuSeconds >= LongCpuSeconds ? LongQueue : ShortQueue;
}
