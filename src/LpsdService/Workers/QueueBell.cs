namespace LpsdService.Workers;

/// <summary>Wakes this process's workers when a task is queued.</summary>
internal sealed class QueueBell
{
    private TaskCompletionSource next = new();

    /// <summary>Take this before looking at the queue, so that a ring in between is not missed.</summary>
    public Task NextRing => Volatile.Read(ref next).Task;

    public void Ring() => Interlocked.Exchange(ref next, new TaskCompletionSource()).SetResult();
}
