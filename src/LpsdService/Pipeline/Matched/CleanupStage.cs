using Lpsd.Matched.Layout;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// Deletes what a round has summed. A summing task cannot, since it may have to run again. After the last round, it
/// moves the sums among the job's results, where other jobs may take them.
/// </summary>
internal sealed class CleanupStage(PlanCache plans, DataDirectory data) : IStageRunner
{
    public static Stage Name { get; } = new("Cleanup");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) => 0;

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<AnalysisPlan>(task.JobId);
        var (schedule, layout, folder) = (plan.Matched!.Schedule, MatchedLayouts.Of(plan), data.WorkFolder(task.JobId));
        foreach (
            var path in Consumed(layout, schedule, task.Index)
                .Select(name => Path.Combine(folder, name))
                .Where(File.Exists)
        )
        {
            File.Delete(path);
        }

        if (task.Index == schedule.Rounds.Count - 1)
        {
            foreach (var band in layout.Bands.Where(band => band.Stretches.Count > 0))
            {
                Keep(
                    Path.Combine(folder, WorkFiles.FinalSums(band)),
                    Path.Combine(data.JobFolder(task.JobId), JobFiles.Sums(band.Index))
                );
            }
        }

        return new TaskOutcome();
    }

    /// <summary>An earlier run of the task may have moved it already.</summary>
    private static void Keep(string intermediate, string result)
    {
        if (File.Exists(intermediate) || !File.Exists(result))
        {
            AtomicFile.Publish(intermediate, result);
        }
    }

    private static IEnumerable<string> Consumed(MatchedLayout layout, MatchedSchedule schedule, int round)
    {
        var pieces = schedule.Rounds[round];
        IEnumerable<string> OfBand(BandRound work) =>
            work.Ended.Count == 0
                ? []
                : work.Ended[0]
                    .Pieces.Select(piece => schedule.RoundOf(piece.Index))
                    .Distinct()
                    .Where(earlier => earlier < round)
                    .Select(earlier => WorkFiles.Carried(work.Band, earlier))
                    .Append(WorkFiles.Sums(work.Band, work.Summed));

        return pieces
            .Of(layout.Pieces)
            .Select(piece => WorkFiles.Piece(piece.Index))
            .Concat(layout.Bands.SelectMany(band => OfBand(BandRound.Of(band, pieces))));
    }
}
