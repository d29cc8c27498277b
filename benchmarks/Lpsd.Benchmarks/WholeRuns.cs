using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace Lpsd.Benchmarks;

/// <summary>Matched searches of simulated runs with drift and glitches, through the service.</summary>
internal static class WholeRuns
{
    private const string Route = "jobs/matched-search";
    private const double MostResidentMiB = 4.5 * 1024;

    /// <summary>The period is well under a coherence time, so that a search sees the mean weight.</summary>
    private static readonly Drift Swing = new(Amplitude: 0.3, Period: 1200);

    private static readonly object[] Glitches =
    [
        new
        {
            interval = 60,
            minSnr = 10,
            maxSnr = 10_000,
        },
    ];

    private static readonly string[] Detectors = ["H1", "L1"];

    /// <summary>O3's whole segment lists at 512 Hz.</summary>
    public static void O3(string folder)
    {
        using var service = new ServiceProcess(folder);
        var (tables, spectrum) = (O3Segments(service), new { fMin = 10, fMax = 200 });
        ReportO3AtFullRate(service, tables);
        var forecast = service.RunJob(
            "jobs/forecast",
            new
            {
                pipeline = "matched",
                spectrum,
                detectors = tables,
            }
        );
        double MedianOf(JsonNode job, string column, double frequency) =>
            service.Get($"jobs/{job["id"]}/limits?fMin={frequency}&fMax={1.02 * frequency}")[column]!
                .AsArray()
                .Select(value => (double)value!)
                .Median();

        // The mean of 1/(1 + a·sin θ)² is (1 − a²)^(−3/2), and a limit on the coupling goes as its inverse root.
        double Expected(double frequency) =>
            MedianOf(forecast, "expected", frequency) * Math.Pow(1 - (Swing.Amplitude * Swing.Amplitude), 0.75);
        double[] frequencies = [14.31, 33.77, 91.13, 187.41];
        var injections = frequencies
            .Select(frequency => new
            {
                frequency,
                coupling = 4 * Expected(frequency),
                randomPower = true,
            })
            .ToList();
        var datasets = service.RunJob(
            "jobs/simulation",
            new
            {
                sampleRate = 512,
                drift = Swing,
                glitches = Glitches,
                injections,
                tables,
            }
        )["datasets"];

        var run = new WatchedJob(service, Route, new { datasets, spectrum });

        Report.Cost(
            $"{(double)run.Job["summary"]!["selectedSeconds"]! / 3600:F0} detector-hours in "
                + $"{run.Job["tasks"]!["total"]} tasks",
            run.Timing
        );
        Report.Figure("peak resident size", service.PeakResidentMiB, "MiB", atMost: MostResidentMiB);
        run.ReportDiskAndProgress();
        foreach (var frequency in new[] { 11, 15, 21, 40, 55, 100, 144, 195 })
        {
            var ratio = MedianOf(run.Job, "observed", frequency) / Expected(frequency);
            Report.Figure(
                $"observed limit over the forecast at {frequency} Hz",
                ratio,
                "",
                atMost: 1.05,
                atLeast: 0.95
            );
        }

        var candidates = service.Get($"jobs/{run.Job["id"]}/candidates")["items"]!.AsArray();
        Report.Figure("candidates", candidates.Count, "", atMost: injections.Count);
        foreach (var injection in injections)
        {
            var found = candidates.FirstOrDefault(one =>
                Math.Abs(((double)one!["frequency"]! / injection.frequency) - 1) < 3e-6
                && one["vetoes"]!.AsArray().Count == 0
            );
            var ratio = (double?)found?["coupling"] / injection.coupling ?? double.NaN;
            Report.Figure(
                $"surviving over injected coupling at {injection.frequency} Hz",
                ratio,
                $"(at {(double?)found?["significance"]:F0}σ)"
            );
        }
    }

    /// <summary>100 detector-hours at 16384 Hz, against a tenth of them.</summary>
    public static void HundredHours(string folder)
    {
        const int Seconds = 50 * 3600;
        using var service = new ServiceProcess(folder);
        var simulation = new
        {
            sampleRate = StandardJob.SampleRate,
            duration = Seconds,
            gpsStart = GwoscFiles.GpsStart,
            drift = Swing,
            glitches = Glitches,
        };
        var datasets = service.RunJob("jobs/simulation", simulation)["datasets"];

        var tenth = new WatchedJob(service, Route, new { datasets, gpsEnd = GwoscFiles.GpsStart + (Seconds / 10) });
        var whole = new WatchedJob(service, Route, new { datasets, reuse = false });

        Report.Cost("10 detector-hours, with making the data", tenth.Timing);
        Report.Cost("100 detector-hours", whole.Timing);
        Report.Figure("the one over the other", whole.Timing.Cpu / tenth.Timing.Cpu, "", atMost: 12);
        Report.Figure("peak resident size", service.PeakResidentMiB, "MiB", atMost: MostResidentMiB);
        whole.ReportDiskAndProgress();
    }

    private static Dictionary<string, object> O3Segments(ServiceProcess service)
    {
        var data = Environment.GetEnvironmentVariable("LPSD_DATA") ?? Path.Combine("..", "shared", "data");
        string Upload(string name) => service.Upload(Path.Combine(data, "segments", name), "tables?kind=segments");
        return Detectors.ToDictionary(
            name => name,
            name => (object)new { segments = "ab".Select(half => Upload($"o3{half}_{name}_times.dat")).ToList() }
        );
    }

    private static void ReportO3AtFullRate(ServiceProcess service, Dictionary<string, object> tables)
    {
        var datasets = service.RunJob("jobs/simulation", new { sampleRate = StandardJob.SampleRate, tables })[
            "datasets"
        ];
        var estimate = service.Post($"{Route}/estimate", new { datasets });
        var cacheBytes = new LpsdService.Common.GwoscOptions().CacheMiB << 20;
        Report.Figure(
            "estimate at 16384 Hz: scratch and the default cache",
            ((double)estimate["scratchBytes"]! + cacheBytes) / 1e9,
            "GB",
            atMost: 60
        );
        Report.Figure("its results", (double)estimate["resultBytes"]! / 1e9, "GB", atMost: 10);
        Report.Figure("its largest task", (double)estimate["memoryBytes"]! / 1e9, $"GB, of {estimate["tasks"]} tasks");
    }

    private sealed record Drift(double Amplitude, double Period);
}
