using System.Text.Json.Nodes;

namespace Lpsd.Benchmarks;

/// <summary>Matched searches from 10 to 5000 Hz of imported files at 16384 Hz, through the service.</summary>
internal static class MatchedSpeed
{
    private const int FileSeconds = 4096;
    private const int Files = 4;
    private const int GpsStart = 1_240_000_000;

    public static void Run(string folder)
    {
        var paths = Enumerable
            .Range(0, Files)
            .Select(index => StandardJob.WriteStrain(folder, FileSeconds, GpsStart + (index * FileSeconds)))
            .ToList();
        using var service = new ServiceProcess(folder);
        var datasets = service.RunJob("datasets/import", new { paths })["datasets"]!;

        Timing Search(int files, string model)
        {
            var request = new
            {
                datasets,
                gpsEnd = GpsStart + (files * FileSeconds),
                search = new { model },
            };
            JsonNode job = new JsonObject();
            var timing = service.Time(() => job = service.RunJob("jobs/matched-search", request));
            Report.Cost($"{files * FileSeconds} s for the {model}, in {(int)job["summary"]!["bins"]!:N0} bins", timing);
            Report.Figure("peak resident size so far", service.PeakResidentMiB, "MiB");
            return timing;
        }

        var (one, all) = (Search(1, "scalar"), Search(Files, "scalar"));
        var furtherHours = (Files - 1) * FileSeconds / 3600.0;
        Report.Cost(
            "each further detector-hour",
            new Timing((all.Cpu - one.Cpu) / furtherHours, (all.Wall - one.Wall) / furtherHours)
        );
        Search(Files, "tensor");
    }
}
