namespace Lpsd.Benchmarks;

/// <summary>Whether one process keeps growing over many jobs, no two of which are alike.</summary>
internal static class MemoryDrift
{
    private const int Jobs = 500;
    private const int JobsPerLook = 100;

    public static void Run(string folder)
    {
        using var service = new ServiceProcess(folder);
        var (random, residents) = (new Random(1), new List<double>());
        var path = StandardJob.WriteStrain(folder, 64);
        var datasets = service.RunJob("jobs/simulation", new { duration = 256, sampleRate = 4096 })["datasets"];
        for (var job = 1; job <= Jobs; job++)
        {
            var (fMin, q) = (200 + random.Next(200), 500 + random.Next(20_000));
            var spectrum = new { fMin, q };
            var (route, request, result) = (job % 6) switch
            {
                0 => ("jobs/spectrum", (object)new { datasets, spectrum }, "spectra/0?format=csv"),
                1 => (
                    "jobs/search",
                    new
                    {
                        datasets,
                        spectrum,
                        gating = true,
                    },
                    "limits?format=png"
                ),
                2 => (
                    "jobs/matched-search",
                    new { datasets, spectrum = new { fMin, fMax = 1.2 * fMin } },
                    "limits?maxPoints=1000"
                ),
                3 => ("jobs/cross-spectrum", new { datasets, spectrum }, "cross-spectra/average?format=hdf5"),
                4 => ("datasets/import", new { paths = new[] { path }, detector = "H1" }, ""),
                _ => (
                    "jobs/forecast",
                    new
                    {
                        spectrum,
                        detectors = new Dictionary<string, object> { ["H1"] = new { durations = new[] { 1000 + q } } },
                    },
                    "limits?format=svg"
                ),
            };
            var id = service.RunJob(route, request)["id"];
            service.Client.GetByteArrayAsync($"jobs/{id}/{result}").GetAwaiter().GetResult();
            residents.Add(service.ResidentMiB);
        }

        var means = residents.Chunk(JobsPerLook).Select(some => some.Average()).ToList();
        foreach (var (look, mean) in means.Index())
        {
            Report.Figure(
                $"mean resident size in jobs {(look * JobsPerLook) + 1} to {(look + 1) * JobsPerLook}",
                mean,
                "MiB"
            );
        }

        Report.Figure("the last over the third", means[^1] / means[2], "", atMost: 1.05);
        Report.Figure("peak resident size", service.PeakResidentMiB, "MiB");
    }
}
