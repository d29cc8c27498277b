using System.Text.Json;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Api;

/// <summary>A job as clients see it.</summary>
/// <param name="Stage">The work under way, or the last that was.</param>
/// <param name="Progress">From 0 to 1.</param>
/// <param name="Request">The request with every default filled in.</param>
/// <param name="Error">Why the job failed, and the remedy.</param>
/// <param name="Datasets">The ids that an import or a simulation made.</param>
/// <param name="Summary">
/// For a finished search or forecast: its best limit, its candidates, and what was excluded and why.
/// </param>
/// <param name="RemainingSeconds">An estimate, while the job runs.</param>
/// <param name="Links">Routes of the job and, once it has succeeded, of its results.</param>
internal sealed record JobAnswer(
    string Id,
    JobKind Kind,
    string? Name,
    JobStatus Status,
    Stage Stage,
    double Progress,
    JsonElement Request,
    string[] Warnings,
    string? Error,
    string[] Datasets,
    JsonElement? Summary,
    DateTime CreatedAt,
    DateTime? StartedAt,
    DateTime? FinishedAt,
    double? RemainingSeconds,
    TaskCounts Tasks,
    Dictionary<string, string> Links
)
{
    /// <summary>Below this, the time taken so far says too little about the rest.</summary>
    private const double TellingProgress = 0.02;

    /// <summary>Those of the warnings that change the meaning of the limits, once the job has limits.</summary>
    public string[] LimitWarnings =>
        Links.ContainsKey("limits") ? Array.FindAll(Warnings, Results.LimitWarnings.BearsOnLimits) : [];

    public static JobAnswer From(Job job, JobDefinitions definitions) =>
        new(
            job.Id,
            job.Kind,
            job.Name,
            job.Status,
            job.Stage,
            job.Progress,
            JsonElement.Parse(job.RequestJson),
            StoredJson.Deserialize<string[]>(job.WarningsJson),
            job.Error,
            StoredJson.Deserialize<string[]>(job.DatasetsJson),
            job.SummaryJson is null ? null : JsonElement.Parse(job.SummaryJson),
            job.CreatedAt,
            job.StartedAt,
            job.FinishedAt,
            RemainingSecondsOf(job),
            new TaskCounts(job.Tasks, job.StartedTasks, job.FinishedTasks, job.ReusedTasks),
            LinksOf(job, definitions.ResultsOf(job))
        );

    private static double? RemainingSecondsOf(Job job)
    {
        if (job is not { Status: JobStatus.Running, StartedAt: { } started })
        {
            return null;
        }

        var elapsed = Math.Max(0, (DateTime.UtcNow - started).TotalSeconds);
        var whole =
            job.Progress >= TellingProgress ? elapsed / job.Progress : job.CpuSeconds / Environment.ProcessorCount;
        return Math.Round((1 - job.Progress) * whole, 1);
    }

    private static string[] GatesOf(Job job) =>
        JsonElement.Parse(job.RequestJson).TryGetProperty("gating", out var gating) && gating.GetBoolean()
            ? ["gates"]
            : [];

    private static Dictionary<string, string> LinksOf(Job job, IReadOnlyList<ResultKind> results)
    {
        string[] routes = job.Status switch
        {
            JobStatus.Queued or JobStatus.Running => ["cancel"],
            JobStatus.Succeeded when results.Count > 0 => [.. results.LinkedRoutes(), .. GatesOf(job), "download"],
            _ => [],
        };
        var self = Routes.OfJob(job.Id);
        return routes.Select(route => (NameOf(route), $"{self}/{route}")).Prepend(("self", self)).ToDictionary();
    }

    /// <summary>In camelCase, like every other field: cross-spectra/average is crossSpectraAverage.</summary>
    private static string NameOf(string route) =>
        Spelling.Of(string.Concat(route.Split('-', '/').Select(word => char.ToUpperInvariant(word[0]) + word[1..])));
}

/// <param name="Started">Counts each run, so it exceeds <paramref name="Total"/> only after interruptions.</param>
/// <param name="Reused">Finished tasks that took the spectrum, background or sums of an earlier job.</param>
internal sealed record TaskCounts(int Total, int Started, int Finished, int Reused);
