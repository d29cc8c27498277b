using LpsdService.Catalog.Files;
using LpsdService.Catalog.Imports;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Import;

/// <summary>Looks at the header of every file, so that a mixture is refused before any is read through.</summary>
internal sealed class OpeningStage(PlanCache plans, DatasetImporter importer, ImportRoots roots) : IStageRunner
{
    public static Stage Name { get; } = new("Opening");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) => Math.Min(ImportPlan.ReadingBytes, budgetBytes);

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<ImportPlan>(task.JobId);
        var opened = DatasetImporter.Open(plan, plan.FindFiles(importer, roots), workspace.Compute);
        var firstPaths = plan.FirstPaths.ToList();
        int BatchOf(FoundSeries series)
        {
            var found = firstPaths.BinarySearch(series.File.RealPath, StringComparer.Ordinal);
            return found >= 0 ? found : Math.Max(0, ~found - 1);
        }

        var byBatch = opened.Series.ToLookup(BatchOf);
        for (var batch = 0; batch < firstPaths.Count; batch++)
        {
            var series = byBatch[batch].ToList();
            workspace.PublishIntermediate(ImportPlan.SeriesFile(batch), stream => DocumentFile.Write(stream, series));
        }

        workspace.PublishIntermediate(ImportPlan.OpenedFile, stream => DocumentFile.Write(stream, opened));
        return new TaskOutcome();
    }
}
