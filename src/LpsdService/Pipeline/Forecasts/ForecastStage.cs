using Lpsd.Inference;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Pipeline.Forecasts;

/// <summary>Computes a forecast's expected limits in one range of bins.</summary>
internal sealed class ForecastStage(
    IDbContextFactory<LpsdDbContext> databases,
    PlanCache plans,
    ForecastModels forecasts,
    DataDirectory data
) : IStageRunner
{
    public static Stage Name { get; } = new("Forecast");

    public Stage Stage => Name;

    public long MemoryBytes(JobTask task, long budgetBytes) =>
        LimitFile.MemoryBytes(plans.Get<AnalysisPlan>(task.JobId).Ranges[task.Index]);

    public TaskOutcome Run(JobTask task, TaskWorkspace workspace)
    {
        var plan = plans.Get<AnalysisPlan>(task.JobId);
        var range = plan.Ranges[task.Index];
        data.RequireSpace((long)range.Count * LimitColumns.BytesPerBin);
        var inputs = new JobInputs(databases);
        var limits = plan.IsMatched()
            ? forecasts.OpenMatched(plan, inputs).Forecast.Compute(range.First, range.Count, workspace.Compute)
            : forecasts.Open(plan, inputs).Forecast.Compute(range.First, range.Count, workspace.Compute);
        workspace.Publish(JobFiles.Limits(task.Index), stream => LimitFile.Write(stream, [limits]));
        return new TaskOutcome();
    }
}
