using LpsdService.Artifacts;
using LpsdService.Catalog;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// The first task of a matched search. It checks all imported files before hours are spent on some of them, and takes
/// the sums of an earlier job if there are any. They are then links of this job's own, whatever becomes of the donor.
/// </summary>
internal sealed class PreparationStage(
    IDbContextFactory<LpsdDbContext> databases,
    PlanCache plans,
    DatasetStore datasets,
    ResultReuse reuse,
    DataDirectory data
) : IStageRunner
{
    public static Stage Name { get; } = new("Preparation");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) => 0;

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var (plan, cancellation) = (plans.Get<AnalysisPlan>(task.JobId), workspace.Compute.CancellationToken);
        foreach (var segments in plan.Segments.GroupBy(segment => segment.Source.Dataset, segment => segment.Source))
        {
            var dataset = new JobInputs(databases).Datasets([segments.Key])[0];
            segments.ToList().ForEach(segment => datasets.RequireUnchanged(dataset, segment, cancellation));
        }

        bool TryTakeFrom(string donor) =>
            MatchedLayouts
                .Of(plan)
                .Bands.Where(band => band.Stretches.Count > 0)
                .All(band =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    return AtomicFile.TryShare(
                        Path.Combine(donor, JobFiles.Sums(band.Index)),
                        Path.Combine(data.WorkFolder(task.JobId), WorkFiles.FinalSums(band))
                    );
                });

        var isReused = plan.Reuse && reuse.DonorFolders(task, plan.Matched!.SumsKey).Any(TryTakeFrom);
        return new TaskOutcome { ReusedSuccessors = isReused ? plan.Matched!.Schedule.TasksOfSums() : 0 };
    }
}
