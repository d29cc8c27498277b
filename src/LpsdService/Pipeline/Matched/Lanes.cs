using Lpsd;
using LpsdService.Jobs;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// How many of a task's pieces or bands are worked on side by side. It changes no bit of the results.
/// </summary>
/// <param name="Threads">Of each lane.</param>
/// <param name="MemoryBytes">Of all lanes. It exceeds the budget only where one item on one thread does.</param>
internal sealed record Lanes(int Count, int Threads, long MemoryBytes)
{
    /// <summary>As many as have a thread and fit in the budget.</summary>
    /// <param name="bytesOf">The memory of an item that has this many threads.</param>
    public static Lanes For<T>(IReadOnlyList<T> items, Func<T, int, long> bytesOf, int threads, long budgetBytes)
    {
        Lanes With(int count, int each) =>
            new(count, each, items.Select(item => bytesOf(item, each)).OrderDescending().Take(count).Sum());

        return Enumerable
            .Range(1, Math.Min(threads, items.Count))
            .Reverse()
            .Select(count => With(count, threads / count))
            .FirstOrDefault(lanes => lanes.MemoryBytes <= budgetBytes)
            ?? With(1, 1);
    }

    /// <param name="work">Is given an item, its share of the threads, and a way to publish that does not wait.</param>
    public void Run<T>(
        IReadOnlyList<T> items,
        TaskWorkspace workspace,
        Action<T, ComputeContext, TaskWorkspace.Publisher> work
    )
    {
        var compute = workspace.Compute;
        MemoryBudget.Require(MemoryBytes, compute.MemoryBudgetBytes, AnalysisDrafts.MatchedSaving);

        // The last items, which do not fill the lanes, share the threads of all.
        var left = items.Count % Count;
        int ThreadsOf(int index) => index < items.Count - left ? Threads : Count * Threads / left;

        workspace.PublishingBeside(publish => (compute with { Threads = Count }).For(items.Count, index =>
            {
                // Items that run side by side would pull the progress to and fro.
                var step = compute.Step((double)index / items.Count, (index + 1.0) / items.Count);
                work(
                    items[index],
                    step with
                    {
                        Threads = ThreadsOf(index),
                        Progress = Count == 1 ? step.Progress : null,
                    },
                    publish
                );
            }));
    }
}
