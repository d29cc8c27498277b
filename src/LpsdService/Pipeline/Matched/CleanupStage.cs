using Lpsd.Matched.Layout;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// Deletes what a round has summed. A summing task cannot, since it may have to run again. The last round keeps its
/// input, from which a job on more data goes on, and its task only marks the sums as complete.
/// </summary>
internal sealed class CleanupStage(PlanCache plans, DataDirectory data) : IStageRunner
{
    public static Stage Name { get; } = new("Cleanup");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) => 0;

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<AnalysisPlan>(task.JobId);
        var (schedule, folder) = (plan.Matched!.Schedule, data.JobFolder(task.JobId));
        var consumed =
            task.Index < schedule.Rounds.Count - 1 ? Consumed(MatchedLayouts.Of(plan), schedule, task.Index) : [];
        foreach (var path in consumed.Select(name => Path.Combine(folder, name)).Where(File.Exists))
        {
            File.Delete(path);
        }

        return new TaskOutcome();
    }

    private static IEnumerable<string> Consumed(MatchedLayout layout, MatchedSchedule schedule, int round)
    {
        var pieces = schedule.Rounds[round];
        IEnumerable<string> OfBand(BandRound work) =>
            work.Ended.Count == 0
                ? []
                : work
                    .Ended.SelectMany(stretch => stretch.Pieces)
                    .Select(piece => schedule.RoundOf(piece.Index))
                    .Distinct()
                    .Where(earlier => earlier < round)
                    .Select(earlier => WorkFiles.Carried(work.Band, earlier))
                    .Append(WorkFiles.Sums(work.Band, work.Summed));

        return pieces
            .Of(layout.Pieces)
            .Select(piece => WorkFiles.Piece(piece.Index))
            .Concat(layout.Bands.SelectMany(band => OfBand(BandRound.Of(layout, band, pieces))));
    }
}
