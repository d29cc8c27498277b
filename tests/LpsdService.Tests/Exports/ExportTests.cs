using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using LpsdService.Exports;
using static LpsdService.Tests.Datasets.TestStrain;

namespace LpsdService.Tests.Exports;

public sealed class ExportTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    private TestService Service => fixture.Service;

    [PythonFact]
    public async Task PythonReadsTheValuesOfTheJsonFromEveryExportOfASearch()
    {
        // A line gives a candidate, a stretch too short for any bin gives empty columns, and the name tries to leave
        // its comment.
        var samples = Noise(66)
            .Select((sample, index) => sample + (3e-23 * Math.Sin(2 * Math.PI * 200 * index / Rate)))
            .ToArray();
        samples[64 * Rate] = double.NaN;
        var dataset = await Service.UploadAsync(
            $"{Query()}&name={Uri.EscapeDataString("Göttel's \u2028 1 2 3 😀 \"#")}",
            NpyFile.Of(samples)
        );
        var job = await Service.RunAsync(
            "jobs/search",
            new
            {
                datasets = new[] { dataset.Id() },
                spectrum = new
                {
                    fMin = 100,
                    fMax = 400,
                    q = 1000,
                },
                search = new { limitMethod = "qmu", toyBins = 3 },
            }
        );

        Assert.NotEmpty((await Service.GetJsonAsync($"jobs/{job.Id()}/candidates")).Items());
        Assert.Contains(double.NaN, (await Service.GetJsonAsync($"jobs/{job.Id()}/limits")).Column("observed"));
        Assert.Equal("candidates limits spectra toys windows", Check(job));
        Assert.Equal("candidates limits spectra toys windows", Check(job, "fMin=250&maxPoints=40"));
    }

    [PythonFact]
    public async Task ASpectrumJobAndAForecastExportWhatTheyHave()
    {
        var dataset = await Service.UploadAsync(Query(), NpyFile.Of(Noise(200)));
        Assert.Equal(
            "spectra",
            Check(
                await Service.RunAsync(
                    "jobs/spectrum",
                    new
                    {
                        datasets = new[] { dataset.Id() },
                        spectrum = new
                        {
                            fMin = 100,
                            fMax = 400,
                            q = 13_000,
                        },
                    }
                )
            )
        );
        Assert.Equal("limits", Check(await ForecastAsync(q: 500)));
    }

    [Fact]
    public async Task ALargeLimitIsThinnedToWhatHepDataTakesAndSaysSo()
    {
        var job = await ForecastAsync(q: 100_000);
        using var archive = new ZipArchive(
            await Service.Client.GetStreamAsync($"jobs/{job.Id()}/limits?format=hepdata")
        );
        using var submission = new StreamReader(archive.GetEntry("submission.yaml")!.Open());

        Assert.InRange(archive.Entries.Max(entry => entry.Length), 7 << 20, 10 << 20);
        Assert.Contains(
            $"Thinned from 138631 bins, in {HepDataFormat.MaxRows} groups",
            await submission.ReadToEndAsync()
        );
    }

    [PythonAndSharedDataFact(IsLong = true)]
    public void TheExamplesGoFromGwoscFilesToAPlottedLimit()
    {
        using var folder = new TemporaryFolder();
        string[] files =
        [
            Checkout.SharedData("strain/H-H1_LOSC_4_V2-1126259446-32.hdf5"),
            Checkout.SharedData("strain/L-L1_LOSC_4_V2-1126259446-32.hdf5"),
        ];
        void Run(string program, string script, params string[] arguments) =>
            Python.Run(
                new ProcessStartInfo(program, [Path.Combine(Checkout.Root, "examples", script), .. arguments])
                {
                    WorkingDirectory = folder.Path,
                    Environment =
                    {
                        ["LPSD_URL"] = Service.Address.ToString().TrimEnd('/'),
                        ["MPLBACKEND"] = "Agg",
                        ["PYTHONDONTWRITEBYTECODE"] = "1",
                    },
                }
            );

        Run("sh", "search.sh", files);
        Run(Python.Interpreter, "plot_limits.py", "limits.csv");
        var fromCurl = File.ReadAllBytes(folder.File("limits.png"));
        File.Delete(folder.File("limits.png"));
        Run(Python.Interpreter, "search.py", files);

        Assert.Equal(
            ["candidates.csv", "limits.csv", "limits.png", "results.h5"],
            Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order()
        );

        // A header, and steps of a twelfth of 1/32 s at 100 Hz.
        Assert.Equal(
            1 + (int)Math.Ceiling(Math.Log(100 / 20) * 12 * 32 * 100),
            File.ReadLines(folder.File("limits.csv")).Count()
        );
        Assert.InRange(new FileInfo(folder.File("limits.png")).Length, 0.99 * fromCurl.Length, 1.01 * fromCurl.Length);
    }

    private string Check(JsonNode job, string query = "") =>
        Python
            .Run(
                "tests/LpsdService.Tests/Exports/check_exports.py",
                $"{Service.Client.BaseAddress}jobs/{job.Id()}",
                query
            )
            .Trim();

    private async Task<JsonNode> ForecastAsync(int q)
    {
        var (asd, segments) = (
            await Service.UploadTableAsync("asd", "10 1e-23\n5000 3e-23\n"),
            await Service.UploadTableAsync("segments", "1238166018 1238366018\n")
        );
        return await Service.RunAsync(
            "jobs/forecast",
            new
            {
                spectrum = new
                {
                    fMin = 100,
                    fMax = 400,
                    q,
                },
                detectors = new { H1 = new { asd, segments = new[] { segments } } },
            }
        );
    }
}
