using Lpsd.Inference;
using Lpsd.Matched;
using Lpsd.Matched.Candidates;
using Lpsd.Matched.Diagnostics;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Summing;
using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Matched;

/// <summary>What a band's scan leaves for the report, beside its limits.</summary>
internal sealed record BandFindings(IReadOnlyList<MatchedCandidate> Candidates, IReadOnlyList<BandReport> Reports);

/// <summary>Filters the sums of some bands with the signal's line, and finds their limits and candidates.</summary>
internal sealed class ScanStage(PlanCache plans, SearchModels models, DataDirectory data, LpsdOptions options)
    : IStageRunner
{
    public static Stage Name { get; } = new("Scan");

    public Stage Stage => Name;

    public static long FileBytes(Band band) => (long)band.Bins * LimitColumns.BytesPerBin;

    /// <summary>The limits are copied once to be written.</summary>
    public static Lanes LanesFor(MatchedLayout layout, IReadOnlyList<Band> bands, int threads, long budgetBytes) =>
        Lanes.For(
            bands,
            (band, _) => BandSums.Bytes(layout, band) + BandSearch.MemoryBytes(band) + FileBytes(band),
            threads,
            budgetBytes
        );

    public long MemoryBytes(JobTask task, long budgetBytes)
    {
        var (_, layout, bands) = WorkOf(task);
        return LanesFor(layout, bands, options.Threads, budgetBytes).MemoryBytes;
    }

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var (plan, layout, bands) = WorkOf(task);
        data.RequireSpace(bands.Sum(FileBytes));
        var model = models.OpenMatched(plan);
        LanesFor(layout, bands, workspace.Compute.Threads, workspace.Compute.MemoryBudgetBytes)
            .Run(bands, workspace, (band, compute, publish) =>
            {
                var sums = new BandSums(layout, band);
                if (band.Stretches.Count > 0)
                {
                    ArrayFile.Read(
                        Path.Combine(data.JobFolder(task.JobId), WorkFiles.FinalSums(band)),
                        band.Index,
                        sums.Arrays
                    );
                }

                var (limits, candidates, reports) = BandSearch.Run(model, sums, compute.CancellationToken);
                publish(JobFiles.Limits(band.Index), stream => LimitFile.Write(stream, [limits]));
                workspace.PublishIntermediate(WorkFiles.Findings(band), stream =>
                    DocumentFile.Write(stream, new BandFindings(candidates, reports))
                );
            });
        return new TaskOutcome();
    }

    private (AnalysisPlan, MatchedLayout, List<Band>) WorkOf(JobTask task)
    {
        var plan = plans.Get<AnalysisPlan>(task.JobId);
        var layout = MatchedLayouts.Of(plan);
        return (plan, layout, plan.Matched!.Schedule.Scans[task.Index].Of(layout.Bands));
    }
}
