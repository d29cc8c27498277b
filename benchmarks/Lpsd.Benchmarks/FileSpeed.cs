using System.Text.Json.Nodes;
using Lpsd.Formats;

namespace Lpsd.Benchmarks;

/// <summary>From gzipped files to limits, through the service and with the import.</summary>
internal static class FileSpeed
{
    private const int FewFiles = 2;
    private const int ManyFiles = 6;

    public static void Matched(string folder)
    {
        var paths = GwoscFiles.Make(folder, ManyFiles);
        Yardstick.Measure();
        ReportReading(paths[..1]);
        using var service = new ServiceProcess(folder);
        Timing Search(int files)
        {
            var datasets = new JsonArray().Root;
            var import = service.Time(() => datasets = Import(service, paths[..files]));
            var search = service.Time(() => service.RunJob("jobs/matched-search", new { datasets, reuse = false }));
            Report.Cost($"{files} files: import", import);
            Report.Cost($"{files} files: search", search);
            return import + search;
        }

        WarmUp(service, paths[0], "jobs/matched-search", new { });
        var few = Search(FewFiles);
        var many = Search(ManyFiles);
        var further = (many - few).Per((ManyFiles - FewFiles) * GwoscFiles.Hours);
        Report.Cost("each further detector-hour", further, mostYardsticks: 20);
        Report.Figure($"CPU/wall of {ManyFiles} files", many.Cpu / many.Wall, "", atLeast: 1.7);
        Report.Figure("peak resident size", service.PeakResidentMiB, "MiB");
    }

    /// <summary>What a search saves by going on from an earlier one.</summary>
    public static void Reuse(string folder)
    {
        var paths = GwoscFiles.Make(folder, ManyFiles);
        using var service = new ServiceProcess(folder);
        var (shorter, datasets) = (Import(service, paths[..^1]), Import(service, paths));
        void Search(string work, object request) =>
            Report.Cost(work, service.Time(() => service.RunJob("jobs/matched-search", request)));

        Search($"{ManyFiles - 1} files", new { datasets = shorter });
        Search("with one file more", new { datasets });
        Search("the same for the tensor", new { datasets, search = new { model = "tensor" } });
    }

    public static void Paper(string folder)
    {
        var paths = GwoscFiles.Make(folder, 2, isSteady: true);
        Yardstick.Measure();
        using var service = new ServiceProcess(folder);
        var spectrum = new
        {
            fMin = 125,
            fMax = 5000,
            overlap = 0.8,
        };
        WarmUp(service, paths[0], "jobs/search", new { fMin = 125, q = 3000 });

        var datasets = new JsonArray().Root;
        var import = service.Time(() => datasets = Import(service, paths));
        var job = datasets;
        var search = service.Time(() => job = service.RunJob("jobs/search", new { datasets, spectrum }));
        var hours = paths.Count * GwoscFiles.Hours;
        Report.Cost("import, for each detector-hour", import.Per(hours));
        Report.Cost("import and search, for each detector-hour", (import + search).Per(hours), mostYardsticks: 32);
        var stored =
            service.BytesIn($"jobs/{job["id"]}", "spectrum-*") + service.BytesIn($"jobs/{job["id"]}", "background-*");
        Report.Figure("stored spectrum and background", stored / (double)job["summary"]!["bins"]!, "bytes a bin");
    }

    private static JsonNode Import(ServiceProcess service, List<string> paths) =>
        service.RunJob("datasets/import", new { paths })["datasets"]!;

    /// <summary>The first job compiles the code, which a run pays for once.</summary>
    private static void WarmUp(ServiceProcess service, string path, string route, object spectrum) =>
        service.RunJob(
            route,
            new
            {
                datasets = Import(service, [path]),
                gpsEnd = GwoscFiles.GpsStart + 32,
                spectrum,
            }
        );

    private static void ReportReading(List<string> paths)
    {
        var (hours, block) = (paths.Count * GwoscFiles.Hours, new double[1 << 21]);
        void ReadThrough(string path)
        {
            using var reader = SeriesFormats.Open(path, new StrainOptions());
            for (var position = 0L; reader.Read(position, block) is > 0 and var count; position += count) { }
        }

        Report.Cost(
            "reading and inflating alone, for each hour",
            Timing.Of(() => paths.ForEach(ReadThrough)).Per(hours)
        );
        Report.Figure("the same in h5py", GwoscFiles.CpuSecondsOfH5py(paths) / hours / Yardstick.Seconds, "yardsticks");
    }
}
