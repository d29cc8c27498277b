using LpsdService.Records;

namespace LpsdService.Jobs;

/// <summary>
/// Does the tasks of one stage. A task may be run again after a crash, and must then write the same files.
/// </summary>
internal interface IStageRunner
{
    Stage Stage { get; }

    /// <summary>The memory to reserve for a task that is allowed <paramref name="budgetBytes"/>.</summary>
    long MemoryBytes(JobTask task, long budgetBytes);

    TaskOutcome Run(JobTask task, TaskWorkspace workspace);
}
