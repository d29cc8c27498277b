using System.Security.Cryptography;
using System.Text.Json.Nodes;
using static LpsdService.Tests.Datasets.TestStrain;

namespace LpsdService.Tests.Datasets;

/// <summary>Imports of many files, and of files whose samples wait for the first job.</summary>
public sealed class LargeImportTests(ImportFixture fixture) : IClassFixture<ImportFixture>
{
    private readonly string folder = Path.Combine(fixture.Root, Path.GetRandomFileName());
    private readonly TestService service = fixture.Service;

    [Fact]
    public async Task ManyFilesAreSharedOutAndJoinedAsOne()
    {
        var count = (8 * Environment.ProcessorCount) + 3;
        var files = GwoscFile.Series("H1", Start, Rate, 2, count);
        files[^2] = files[^2] with { Mask = _ => 1 };
        files[^1] = files[^1] with { Mask = second => second == 0 ? 127u : 1 };
        Array.Fill(files[^2].Samples, double.NaN);
        var paths = files.ConvertAll(file => file.WriteInto(folder));
        await File.WriteAllTextAsync(Path.Combine(folder, "README"), "Fetched in May.");

        var (job, dataset) = await ImportAsync();

        Assert.Equal(4, (int)job["tasks"]!["total"]!);
        Assert.Equal([(0, 2 * (count - 2)), (2 * (count - 1), 1)], Spans(dataset["segments"]));
        Assert.Collection(
            job.Texts("warnings"),
            warning => Assert.Contains("1 s of strain are left out", warning),
            warning => Assert.Contains($"hold only gaps or bad times, and each is left out: {files[^2].Name}", warning),
            warning => Assert.Contains("README is left out", warning)
        );
        Assert.Equal(
            paths.Except([paths[^2]]).Select(Sha256Of),
            dataset["files"]!.AsArray().Select(file => (string)file!["sha256"]!)
        );
    }

    [Fact]
    public async Task ALargeFileIsTakenAtItsMaskAndAJobFindsWhatThatHides()
    {
        var file = GwoscFile.Series("H1", Start, Rate, 8192, 1)[0];
        file.Samples.AsSpan(1000 * Rate, 7000 * Rate).Fill(double.NaN);
        file.Samples[(500 * Rate) + 256] = double.NaN;
        var path = file.WriteInto(folder);
        object SpectrumOf(JsonNode dataset, int from, int to) =>
            new
            {
                datasets = new[] { dataset.Id() },
                spectrum = Settings,
                gpsStart = Start + from,
                gpsEnd = Start + to,
            };
        async Task<string> FailureAsync(object request) =>
            (string)(await service.WaitAsync(await service.SubmitAsync("jobs/spectrum", request), "failed"))["error"]!;

        var (_, trusted) = await ImportAsync();

        Assert.Equal([(0, 1000), (8000, 192)], Spans(trusted["segments"]));
        Assert.Equal(Sha256Of(path), (string)trusted["files"]![0]!["sha256"]!);
        Assert.Equal(
            PsdOf(file.Samples[..(400 * Rate)]),
            await service.PsdAsync(await service.RunAsync("jobs/spectrum", SpectrumOf(trusted, 0, 400)), 0)
        );
        var error = await FailureAsync(SpectrumOf(trusted, 400, 600));
        Assert.Contains($"{path} holds NaN, infinities or only zeros from GPS {Start + 500}.25", error);
        Assert.Contains("readSamples", error);
        Assert.Equal(3, Spans((await ImportAsync(readSamples: true)).Dataset["segments"]).Length);

        // Damage that was there before the import.
        var bytes = await File.ReadAllBytesAsync(path);
        bytes[1_000_000] ^= 4;
        await File.WriteAllBytesAsync(path, bytes);
        Assert.StartsWith(
            $"{path}: The file is damaged",
            await FailureAsync(SpectrumOf((await ImportAsync()).Dataset, 0, 400))
        );

        // A longer gap shows in the size of its chunk, so the import looks for itself.
        file.Samples.AsSpan((100 * Rate) + 1, Rate / 2).Clear();
        file.WriteInto(folder);
        Assert.Equal(4, Spans((await ImportAsync()).Dataset["segments"]).Length);
    }

    private static string Sha256Of(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));

    private async Task<(JsonNode Job, JsonNode Dataset)> ImportAsync(bool readSamples = false)
    {
        var job = await service.RunAsync("datasets/import", new { paths = new[] { folder }, readSamples });
        return (job, await service.GetJsonAsync($"datasets/{job.Texts("datasets").Single()}"));
    }
}
