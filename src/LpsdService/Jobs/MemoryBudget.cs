using LpsdService.Common;

namespace LpsdService.Jobs;

/// <summary>Counts the memory that the tasks of this process hold, and collects what they leave.</summary>
internal sealed class MemoryBudget(LpsdOptions options)
{
    /// <summary>Less garbage than this is not worth a full collection.</summary>
    private const long NotableBytes = 64 << 20;

    private const long IdleMilliseconds = 10_000;

    private readonly Lock accounts = new();
    private long reserved;

    /// <summary>What finished tasks may have left on the heap, which stays resident until it is collected.</summary>
    private long uncollected;

    private long lastRelease;

    public long TotalBytes { get; } = options.MemoryBudgetMiB << 20;

    /// <summary>The most that one task may use. The rest lets small jobs run beside a large one.</summary>
    public long TaskBytes => TotalBytes - (TotalBytes / 8);

    public long ReservedBytes => Volatile.Read(ref reserved);

    /// <summary>Refuses work that cannot be made to fit in what one task may use.</summary>
    /// <param name="saving">How the user could make the job smaller.</param>
    public static void Require(long bytes, long taskBytes, string saving = "Lower q or narrow the band")
    {
        if (bytes > taskBytes)
        {
            throw new Lpsd.InputException(
                $"A task of this job needs {(bytes >> 20) + 1} MiB, and one task may use {taskBytes >> 20} MiB, seven "
                    + $"eighths of the memory budget. {saving}, or raise Lpsd__MemoryBudgetMiB."
            );
        }
    }

    /// <summary>The caller has made sure that it fits.</summary>
    public void Reserve(long bytes)
    {
        lock (accounts)
        {
            reserved += bytes;
            if (reserved + uncollected > TotalBytes)
            {
                Collect();
            }
        }
    }

    public void Release(long bytes)
    {
        lock (accounts)
        {
            (reserved, uncollected, lastRelease) = (reserved - bytes, uncollected + bytes, Environment.TickCount64);
        }
    }

    /// <summary>
    /// Gives the memory of finished tasks back to the system once the service has been idle for a while.
    /// </summary>
    public void TrimIfIdle()
    {
        lock (accounts)
        {
            if (reserved == 0 && Environment.TickCount64 - lastRelease > IdleMilliseconds)
            {
                Collect();
            }
        }
    }

    private void Collect()
    {
        if (uncollected >= NotableBytes)
        {
            uncollected = 0;
            if (
                GC.GetGCMemoryInfo().TotalCommittedBytes + GC.GetTotalMemory(forceFullCollection: false)
                >= 2 * NotableBytes
            )
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }
        }
    }
}
