using LpsdService.Catalog.Files;
using LpsdService.Catalog.Imports;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Import;

/// <summary>Reads some of an import's files through.</summary>
internal sealed class ReadingStage(PlanCache plans, ImportRoots roots, DataDirectory data) : IStageRunner
{
    public static Stage Name { get; } = new("Reading");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) => Math.Min(ImportPlan.ReadingBytes, budgetBytes);

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<ImportPlan>(task.JobId);
        var series = DocumentFile.Read<List<FoundSeries>>(
            Path.Combine(data.WorkFolder(task.JobId), ImportPlan.SeriesFile(task.Index))
        );
        if (
            series.Select(one => one.File.RealPath).FirstOrDefault(path => !roots.Allow(path) || !File.Exists(path)) is
            { } gone
        )
        {
            throw new StorageAwayException(
                $"The file {gone} has left the import roots since the import began. Restore it, or import again."
            )
            {
                LooksDeleted = roots.SeemMounted,
            };
        }

        var read = DatasetImporter.Read(plan, series, workspace.Compute);
        workspace.PublishIntermediate(ImportPlan.ReadFile(task.Index), stream => DocumentFile.Write(stream, read));
        return new TaskOutcome();
    }
}
