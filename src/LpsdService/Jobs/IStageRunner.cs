using Lpsd;
using LpsdService.Records;
using LpsdService.Storage;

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

/// <summary>What one run of a task may use.</summary>
internal sealed class TaskWorkspace(ComputeContext compute, ScratchFolder drafts, string jobFolder, string workFolder)
{
    public ComputeContext Compute => compute;

    /// <summary>Writes a file of the job, which appears whole or not at all.</summary>
    public void Publish(string name, Action<FileStream> write) => Publish(jobFolder, name, write);

    /// <summary>Likewise, for a file that only the job's later tasks need.</summary>
    public void PublishIntermediate(string name, Action<FileStream> write) => Publish(workFolder, name, write);

    private void Publish(string folder, string name, Action<FileStream> write)
    {
        var draft = drafts.File(name);
        using (var stream = File.Create(draft))
        {
            write(stream);
        }

        compute.CancellationToken.ThrowIfCancellationRequested();
        AtomicFile.Publish(draft, Path.Combine(folder, name));
    }
}
