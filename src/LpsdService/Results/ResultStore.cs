using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;

namespace LpsdService.Results;

/// <summary>
/// Opens the results of jobs, and only of those that have succeeded, so that nothing partial is served.
/// </summary>
internal sealed class ResultStore(LpsdDbContext db, JobDefinitions definitions, PlanCache plans, DataDirectory data)
{
    public async Task<FinishedJob> OpenAsync(string id)
    {
        var job = await db.RequireJobAsync(id);
        var results = definitions.ResultsOf(job);
        if (results.Count == 0)
        {
            throw RefusalException.NotFound(
                $"Job {id} makes datasets, not results. Take their ids from its field datasets, and post them to "
                    + "/api/v1/jobs/spectrum, /api/v1/jobs/search or /api/v1/jobs/matched-search."
            );
        }

        return job.Status switch
        {
            JobStatus.Succeeded => new FinishedJob(
                job,
                results,
                plans.Get<AnalysisPlan>(job.Id),
                data.JobFolder(job.Id)
            ),
            JobStatus.Failed => throw RefusalException.Conflict(
                $"Job {id} has no results, because it failed: {job.Error}"
            ),
            JobStatus.Cancelling or JobStatus.Cancelled => throw RefusalException.Conflict(
                $"Job {id} has no results, because it was cancelled. "
                    + "Post it again; finished spectra and complete sums are reused."
            ),
            _ => throw RefusalException.Conflict(
                $"Job {id} is still {Spelling.Of(job.Status)}, at {Math.Floor(job.Progress * 100)}%. "
                    + $"GET {Routes.OfJob(id)}?wait=60 waits for its end."
            ),
        };
    }
}
