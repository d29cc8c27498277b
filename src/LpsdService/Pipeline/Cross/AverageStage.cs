using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Cross;

/// <summary>Averages the cross-spectra of a job's segments, in the order of time.</summary>
internal sealed class AverageStage(PlanCache plans, DataDirectory data) : IStageRunner
{
    public static Stage Name { get; } = new("Average");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) =>
        CrossAverage.MemoryBytes(plans.Get<AnalysisPlan>(task.JobId).Grid.Count);

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<AnalysisPlan>(task.JobId);
        data.RequireSpace(CrossFile.Bytes(plan.Grid.Count));
        var average = new CrossAverage(plan.Grid.Count);
        foreach (var (index, segment) in plan.Segments.Index().Where(entry => entry.Item.Bins > 0))
        {
            workspace.Compute.CancellationToken.ThrowIfCancellationRequested();
            var path = Path.Combine(data.JobFolder(task.JobId), JobFiles.CrossSpectrum(index));
            foreach (var (row, bin) in CrossFile.Read(path).Index())
            {
                average.Add(segment.FirstBin + row, bin);
            }

            workspace.Compute.Progress?.Invoke((index + 1.0) / plan.Segments.Count);
        }

        workspace.Publish(JobFiles.CrossAverage, stream =>
            CrossFile.Write(stream, plan.Grid.Count, bin => average[bin])
        );
        return new TaskOutcome
        {
            Warnings = CrossWarnings.OfUnsteadyNoise(average.UnsteadyShare()) is { } warning ? [warning] : [],
        };
    }
}
