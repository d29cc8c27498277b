using System.Collections.Concurrent;
using Lpsd;
using LpsdService.Storage;

namespace LpsdService.Jobs;

/// <summary>What one run of a task may use.</summary>
internal sealed class TaskWorkspace(ComputeContext compute, ScratchFolder drafts, string jobFolder, string workFolder)
{
    public delegate void Publisher(string name, Action<FileStream> write);

    public ComputeContext Compute => compute;

    /// <summary>Writes a file of the job, which appears whole or not at all.</summary>
    public void Publish(string name, Action<FileStream> write) => Publish(jobFolder, name, write);

    /// <summary>Likewise, for a file that only the job's later tasks need.</summary>
    public void PublishIntermediate(string name, Action<FileStream> write) => Publish(workFolder, name, write);

    /// <summary>
    /// Lets <paramref name="work"/> publish files of the job without waiting for the disk. All are in place when this
    /// returns.
    /// </summary>
    public void PublishingBeside(Action<Publisher> work)
    {
        var publications = new ConcurrentBag<Task>();
        void PublishSoon(string name, Action<FileStream> write)
        {
            var draft = WriteDraft(name, write);
            publications.Add(
                Task.Factory.StartNew(
                    () => Commit(draft, Path.Combine(jobFolder, name)),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            );
        }

        try
        {
            work(PublishSoon);
        }
        finally
        {
            Task.WhenAll(publications).GetAwaiter().GetResult();
        }
    }

    private void Publish(string folder, string name, Action<FileStream> write) =>
        Commit(WriteDraft(name, write), Path.Combine(folder, name));

    private string WriteDraft(string name, Action<FileStream> write)
    {
        using var stream = File.Create(drafts.File(name));
        write(stream);
        return stream.Name;
    }

    private void Commit(string draft, string path)
    {
        compute.CancellationToken.ThrowIfCancellationRequested();
        AtomicFile.Publish(draft, path);
    }
}
