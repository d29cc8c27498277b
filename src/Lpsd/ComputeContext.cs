using System.Runtime.ExceptionServices;

namespace Lpsd;

/// <summary>What a computation may use, and how it is watched and stopped.</summary>
public sealed record ComputeContext
{
    /// <summary>The most threads to use. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Memory for working arrays and the result. A longer segment goes through <see cref="ScratchDirectory"/>.
    /// </summary>
    public long MemoryBudgetBytes { get; init; } = 4L << 30;

    public string ScratchDirectory { get; init; } = Path.GetTempPath();

    /// <summary>Receives the finished share, from 0 to 1, often and from any thread.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken CancellationToken { get; init; }

    /// <summary>
    /// The context of one step, whose progress fills the part of this one from <paramref name="from"/> to
    /// <paramref name="to"/>.
    /// </summary>
    internal ComputeContext Step(double from, double to) =>
        this with
        {
            Progress = Progress is { } report ? share => report(from + (share * (to - from))) : null,
        };

    /// <summary>Refuses a search that would hold more than the budget.</summary>
    internal void RequireMemory(long bytes) =>
        InputException.Require(
            bytes <= MemoryBudgetBytes,
            $"This search needs about {(bytes >> 20) + 1} MiB, and the memory budget is {MemoryBudgetBytes >> 20} MiB. "
                + "Raise MemoryBudgetBytes or narrow the band. The service needs less, since it works through files."
        );

    internal void For(int count, Action<int> body) => For(count, () => body, static (index, run) => run(index));

    /// <summary>
    /// Runs <paramref name="body"/> for each index on all threads, each with a workspace of its own, and reports
    /// progress. Indices are handed out one by one, so uneven items balance. The first failure is thrown as itself.
    /// </summary>
    internal void For<TWorkspace>(int count, Func<TWorkspace> createWorkspace, Action<int, TWorkspace> body)
    {
        var next = -1;
        var finished = 0;
        ExceptionDispatchInfo? failure = null;

        void Work()
        {
            try
            {
                var workspace = createWorkspace();
                using var owned = workspace as IDisposable;
                while (Volatile.Read(ref failure) is null)
                {
                    var index = Interlocked.Increment(ref next);
                    if (index >= count)
                    {
                        break;
                    }

                    CancellationToken.ThrowIfCancellationRequested();
                    body(index, workspace);
                    var done = Interlocked.Increment(ref finished);
                    Progress?.Invoke((double)done / count);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        // Threads of our own leave the pool free, so that a host keeps answering requests.
        var helpers = Enumerable
            .Range(0, Math.Max(0, Math.Min(Threads, count) - 1))
            .Select(_ => new Thread(Work) { IsBackground = true })
            .ToList();
        helpers.ForEach(thread => thread.Start());
        Work();
        helpers.ForEach(thread => thread.Join());
        failure?.Throw();
    }
}
