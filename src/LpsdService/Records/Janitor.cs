using LpsdService.Common;
using LpsdService.Storage;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Records;

/// <summary>
/// Frees the disk of what crashes leave: the scratch files of dead processes, and folders whose row was never written
/// or is gone.
/// </summary>
internal sealed class Janitor(IDbContextFactory<LpsdDbContext> databases, DataDirectory data, LpsdOptions options)
{
    /// <summary>Files are published before their row, so a younger folder may be about to get one.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    private DateTime? lastFullSweep;

    public void Sweep()
    {
        using var db = databases.CreateDbContext();
        SweepScratch(db);
        SweepWork(db);
        if (!(DateTime.UtcNow - lastFullSweep < Grace))
        {
            // At the start with SQLite, nothing else is writing.
            var writtenBefore =
                lastFullSweep is null && options.Postgres is null ? DateTime.MaxValue : DateTime.UtcNow - Grace;
            SweepOrphans(data.DatasetsRoot, db.Datasets.Select(dataset => dataset.Id), writtenBefore);
            SweepOrphans(data.TablesRoot, db.Tables.Select(table => table.Id), writtenBefore);
            SweepOrphans(data.JobsRoot, db.Jobs.Select(job => job.Id), writtenBefore);
            lastFullSweep = DateTime.UtcNow;
        }

        data.KeepReserve();
    }

    private static List<string> FoldersOfOurs(string root) =>
        [.. Directory.EnumerateDirectories(root).Where(folder => Ids.IsWellFormed(Path.GetFileName(folder)))];

    private static void SweepOrphans(string root, IQueryable<string> ids, DateTime writtenBefore)
    {
        var folders = FoldersOfOurs(root);
        var known = ids.ToHashSet();
        folders
            .FindAll(folder =>
                !known.Contains(Path.GetFileName(folder)) && Directory.GetLastWriteTimeUtc(folder) < writtenBefore
            )
            .ForEach(DataDirectory.DeleteFolder);
    }

    /// <summary>
    /// A job's end removes its intermediate files, unless a crash or a last running task comes between.
    /// </summary>
    private void SweepWork(LpsdDbContext db)
    {
        // Listed before the jobs are, so that the folder of a job that starts in between is not among them.
        var folders = Directory.Exists(data.WorkRoot) ? FoldersOfOurs(data.WorkRoot) : [];
        var unfinished =
            folders.Count == 0 ? [] : db.Jobs.Where(job => job.FinishedAt == null).Select(job => job.Id).ToHashSet();
        folders.FindAll(folder => !unfinished.Contains(Path.GetFileName(folder))).ForEach(DataDirectory.DeleteFolder);
    }

    private void SweepScratch(LpsdDbContext db)
    {
        var folders = FoldersOfOurs(data.ScratchRoot)
            .Union(FoldersOfOurs(data.ComputeScratchRoot))
            .Where(folder => Path.GetFileName(folder) != data.ProcessId)
            .ToList();
        var alive = folders.Count == 0 ? [] : db.Processes.Select(process => process.Id).ToHashSet();

        folders
            .FindAll(folder => !alive.Contains(Path.GetFileName(folder)) && IsAbandoned(folder))
            .ForEach(DataDirectory.DeleteFolder);
    }

    /// <summary>
    /// A process that is off the roster may be starting, or belong to another service that shares the scratch disk.
    /// </summary>
    private bool IsAbandoned(string folder)
    {
        var isOld = Directory.GetLastWriteTimeUtc(folder) < DateTime.UtcNow - Grace;
        return data.HasExited(folder) || (isOld && !DataDirectory.IsLocked(folder));
    }
}
