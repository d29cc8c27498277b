using System.Diagnostics;
using LpsdService.Api.Http;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;
using LpsdService.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Api;

internal static class JobEndpoints
{
    public const string Tag = "Jobs";
    private const double MaxWaitSeconds = 86_400;

    /// <summary>How often a held answer looks for the work of other processes.</summary>
    private static readonly TimeSpan SharedPollInterval = TimeSpan.FromMilliseconds(200);

    public static void MapJobs(this RouteGroupBuilder api)
    {
        var jobs = api.MapGroup("/jobs").WithTags(Tag);
        jobs.MapGet("", ListAsync).WithSummary("List jobs, newest first");
        jobs.MapGet("/{id}", GetAsync).WithSummary("Show a job, or wait for its end");
        jobs.MapPost("/{id}/cancel", CancelAsync).WithSummary("Cancel a job; one that has ended stays as it is");
        jobs.MapDelete("/{id}", DeleteAsync).WithSummary("Delete a job that has ended, with its results");
    }

    /// <param name="status">Only jobs with this status.</param>
    /// <param name="kind">Only jobs of this kind.</param>
    private static Task<Page<JobAnswer>> ListAsync(
        LpsdDbContext db,
        JobDefinitions definitions,
        JobAnswers answers,
        [AsParameters] PageQuery page,
        string? status,
        string? kind
    )
    {
        var jobs = db.Jobs.AsNoTracking();
        if (
            ParseFilter(status, nameof(status), Enum.GetValues<JobStatus>(), value => Spelling.Of(value)) is
            { } wantedStatus
        )
        {
            jobs = jobs.Where(job => job.Status == wantedStatus);
        }

        var kinds = definitions.All.Select(definition => definition.Kind);
        if (ParseFilter(kind, nameof(kind), kinds, value => value.ApiName) is { } wantedKind)
        {
            jobs = jobs.Where(job => job.Kind == wantedKind);
        }

        return jobs.OrderByDescending(job => job.CreatedAt).ThenBy(job => job.Id).ToPageAsync(page, answers.Of);
    }

    /// <param name="wait">Hold the answer until the job ends, for at most this many seconds.</param>
    private static async Task<JobAnswer> GetAsync(
        string id,
        double? wait,
        LpsdDbContext db,
        JobAnswers answers,
        JobSignals signals,
        LpsdOptions options,
        IHostApplicationLifetime lifetime,
        CancellationToken aborted
    )
    {
        if (wait is < 0 or > MaxWaitSeconds)
        {
            throw RefusalException.Malformed($"wait is {wait}. Give 0 to {MaxWaitSeconds} seconds.");
        }

        var clock = Stopwatch.StartNew();
        var woken = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var onEnd = signals.OnEnd(id, () => woken.TrySetResult());
        await using var onShutdown = lifetime.ApplicationStopping.Register(() => woken.TrySetResult());
        while (true)
        {
            var isLastLook = woken.Task.IsCompleted;
            var job = await db.RequireJobAsync(id);
            var left = TimeSpan.FromSeconds(wait ?? 0) - clock.Elapsed;
            if (job.FinishedAt is not null || left <= TimeSpan.Zero || isLastLook)
            {
                return answers.Of(job);
            }

            var pause =
                options.Postgres is null || left < SharedPollInterval
                    ? left + TimeSpan.FromMilliseconds(1)
                    : SharedPollInterval;
            await woken.Task.WaitAsync(pause, aborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            aborted.ThrowIfCancellationRequested();
        }
    }

    private static async Task<JobAnswer> CancelAsync(string id, LpsdDbContext db, JobLedger ledger, JobAnswers answers)
    {
        ledger.Cancel(id);
        return answers.Of(await db.RequireJobAsync(id));
    }

    private static async Task<NoContent> DeleteAsync(string id, LpsdDbContext db, DataDirectory data)
    {
        var job = await db.RequireJobAsync(id);
        if (job.FinishedAt is null)
        {
            throw RefusalException.Conflict(
                $"Job {id} is {Spelling.Of(job.Status)}. Wait for its end, or first cancel it with POST "
                    + $"{Routes.OfJob(id)}/cancel."
            );
        }

        await db.Jobs.Where(row => row.Id == id).ExecuteDeleteAsync();
        DataDirectory.DeleteFolder(data.JobFolder(job.Id));
        return TypedResults.NoContent();
    }

    private static T? ParseFilter<T>(string? text, string parameter, IEnumerable<T> known, Func<T, string> nameOf)
        where T : struct
    {
        var values = known.ToDictionary(nameOf, StringComparer.OrdinalIgnoreCase);
        return text is null ? null
            : values.TryGetValue(text, out var found) ? found
            : throw RefusalException.Malformed(
                $"{parameter} is '{UserText.Shorten(text)}'. Give one of {string.Join(", ", values.Keys)}."
            );
    }
}
