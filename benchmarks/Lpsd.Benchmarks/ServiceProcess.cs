using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Lpsd.TestSupport;

namespace Lpsd.Benchmarks;

/// <summary>
/// The service in a process of its own on loopback, so that its CPU time and memory hold nothing of the benchmark's.
/// </summary>
internal sealed class ServiceProcess : IDisposable
{
    private readonly ChildService child;
    private readonly string dataDirectory;

    /// <param name="folder">Holds the data directory, and is the root of imports.</param>
    public ServiceProcess(string folder, int memoryBudgetMiB = 4096)
    {
        dataDirectory = Path.Combine(folder, "data");
        (string, string?)[] settings =
        [
            ("Lpsd__DataDirectory", dataDirectory),
            ("Lpsd__ImportRoots__1", GwoscFiles.FolderOr(folder)),
            ("Lpsd__ImportRoots__0", folder),
            ("Lpsd__MemoryBudgetMiB", $"{memoryBudgetMiB}"),
        ];
        child = ChildService.StartAsync(launcher: [], settings).GetAwaiter().GetResult();
        Client = new HttpClient
        {
            BaseAddress = new Uri(child.Address, "/api/v1/"),
            Timeout = Timeout.InfiniteTimeSpan,
        };

        // The first request compiles the web server's code, which no figure should include.
        Get("/health");
    }

    public HttpClient Client { get; }

    public double PeakResidentMiB => Refreshed.PeakWorkingSet64 / 1048576.0;

    public double ResidentMiB => Refreshed.WorkingSet64 / 1048576.0;

    private Process Refreshed
    {
        get
        {
            child.Process.Refresh();
            return child.Process;
        }
    }

    public Timing Time(Action work) => Timing.Of(work, () => Refreshed.TotalProcessorTime);

    /// <param name="folder">Within the data directory.</param>
    public long BytesIn(string folder, string pattern = "*")
    {
        var found = new DirectoryInfo(Path.Combine(dataDirectory, folder));
        var files = found.Exists
            ? found.EnumerateFiles(pattern, new EnumerationOptions { RecurseSubdirectories = true })
            : [];

        // A running job may delete a file between the listing and the look at it.
        return files.Sum(file => file.Exists ? file.Length : 0);
    }

    public JsonNode Get(string route) => Send(new HttpRequestMessage(HttpMethod.Get, route));

    public JsonNode Post(string route, object request) =>
        Send(new HttpRequestMessage(HttpMethod.Post, route) { Content = JsonContent.Create(request) });

    /// <returns>The id of the dataset or table.</returns>
    public string Upload(string path, string route = "datasets?detector=H1")
    {
        using var file = File.OpenRead(path);
        var request = new HttpRequestMessage(HttpMethod.Post, route) { Content = new StreamContent(file) };
        return (string)Send(request)["id"]!;
    }

    /// <summary>Posts a job and returns it once it has succeeded.</summary>
    public JsonNode RunJob(string route, object request)
    {
        var job = Post(route, request);
        while ((string?)job["status"] is "queued" or "running")
        {
            job = Get($"jobs/{job["id"]}?wait=60");
        }

        return (string?)job["status"] == "succeeded"
            ? job
            : throw new InvalidOperationException($"The job did not succeed: {job}");
    }

    public void Dispose()
    {
        Client.Dispose();
        child.Dispose();
    }

    private JsonNode Send(HttpRequestMessage request)
    {
        using (request)
        {
            using var response = Client.Send(request);
            var body = JsonNode.Parse(response.Content.ReadAsStream())!;
            return response.IsSuccessStatusCode
                ? body
                : throw new InvalidOperationException($"{request.RequestUri} answered {body}");
        }
    }
}
