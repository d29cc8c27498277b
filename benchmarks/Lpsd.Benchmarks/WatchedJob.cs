using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Lpsd.Benchmarks;

/// <summary>A long job, with what it told its user and what it held on disk along the way.</summary>
internal sealed class WatchedJob
{
    private const int PollSeconds = 5;

    private readonly List<(double Seconds, double Progress, double Remaining)> forecasts = [];

    public WatchedJob(ServiceProcess service, string route, object request)
    {
        Estimate = service.Post($"{route}/estimate", request);
        var job = Estimate;
        Timing = service.Time(() =>
        {
            var clock = Stopwatch.StartNew();
            for (
                job = service.Post(route, request);
                job["finishedAt"] is null;
                job = service.Get($"jobs/{job["id"]}?wait={PollSeconds}")
            )
            {
                MostBytes = Math.Max(MostBytes, service.BytesIn($"jobs/{job["id"]}") + service.BytesIn("scratch"));
                forecasts.Add(
                    (
                        clock.Elapsed.TotalSeconds,
                        (double)job["progress"]!,
                        (double?)job["remainingSeconds"] ?? double.NaN
                    )
                );
            }
        });
        Job =
            (string?)job["status"] == "succeeded"
                ? job
                : throw new InvalidOperationException($"The job did not succeed: {job}");
        KeptBytes = service.BytesIn($"jobs/{job["id"]}");
    }

    public JsonNode Job { get; }

    public JsonNode Estimate { get; }

    public Timing Timing { get; }

    public long MostBytes { get; private set; }

    public long KeptBytes { get; }

    public void ReportDiskAndProgress()
    {
        var (scratch, results) = ((double)Estimate["scratchBytes"]!, (double)Estimate["resultBytes"]!);
        Report.Figure("most on disk", MostBytes / 1e9, $"GB (estimated {(scratch + results) / 1e9:G3})");
        Report.Figure("kept on disk", KeptBytes / 1e9, $"GB (estimated {results / 1e9:G3})");

        // At the very start little is known, and at the very end a second is a large share.
        var middle = forecasts.FindAll(one => one.Seconds > 0.1 * Timing.Wall && one.Seconds < 0.9 * Timing.Wall);
        Report.Figure(
            "worst error of the progress, as a share of the job",
            middle.Max(one => Math.Abs(one.Progress - (one.Seconds / Timing.Wall))),
            "",
            atMost: 0.2
        );
        var errors = middle.ConvertAll(one => (one.Remaining / (Timing.Wall - one.Seconds)) - 1);
        Report.Figure(
            "median error of the remaining time",
            errors.Select(Math.Abs).Order().ElementAt(errors.Count / 2),
            $"(from {errors.Min():F2} to {errors.Max():F2})",
            atMost: 0.2
        );
    }
}
