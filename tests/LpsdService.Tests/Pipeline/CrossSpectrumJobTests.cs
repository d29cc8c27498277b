using System.Net;
using System.Text.Json.Nodes;
using Lpsd;
using Lpsd.Spectra;
using PureHDF;
using static LpsdService.Tests.Datasets.TestStrain;

namespace LpsdService.Tests.Pipeline;

public sealed class CrossSpectrumJobTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    private const string Route = "jobs/cross-spectrum";

    private static readonly SpectrumOptions Options = new()
    {
        FMin = 100,
        FMax = 400,
        Q = 200,
    };

    private readonly TestService service = fixture.Service;

    [Fact]
    public async Task CommonSegmentsAreTheLibrarysAndTheirAverageIsWeightedBySections()
    {
        // The first has a gap from 20 to 21 s, the second starts at 4 s, and a veto leaves 1 s and 0.25 s at the end.
        var (x, y) = (Noise(30, seed: 1), Noise(30, seed: 2));
        x.AsSpan(20 * Rate, Rate).Fill(double.NaN);
        string[] datasets = [await UploadAsync(x), await UploadAsync(y, 4, "L1")];
        var veto = await service.UploadTableAsync("segments", $"{Start + 22} {Start + 29.75m}\n");
        var request = new
        {
            datasets,
            spectrum = Settings,
            detectors = new { L1 = new { vetoes = new[] { veto } } },
        };

        var job = await service.RunAsync(Route, request);

        var list = await service.GetJsonAsync((string)job["links"]!["crossSpectra"]!);
        Assert.Equal([(4, 16), (21, 1), (29.75m, 0.25)], Spans(list["items"]));
        Assert.Equal(17, (double)list["duration"]!);
        CrossSpectrum Expected(int from, int to) =>
            LogSpectrum.ComputeCross(
                new MemorySampleSource(x.AsMemory(from * Rate, (to - from) * Rate), Rate),
                new MemorySampleSource(y.AsMemory((from - 4) * Rate, (to - from) * Rate), Rate),
                Options
            );
        var (longer, shorter) = (Expected(4, 20), Expected(21, 22));
        var served = await ResultAsync(job, "1");
        Assert.Equal(shorter.First.Psd.ToArray(), served.Column("psd1"));
        Assert.Equal(shorter.Second.Psd.ToArray(), served.Column("psd2"));
        Assert.Equal(shorter.Csd.ToArray().Select(csd => csd.Imaginary), served.Column("csdImag"));
        Assert.Equal(Enumerable.Range(0, shorter.Csd.Length).Select(shorter.Coherence), served.Column("coherence"));
        Assert.Empty((await ResultAsync(job, "2")).Column("phase"));

        var average = await service.GetJsonAsync((string)job["links"]!["crossSpectraAverage"]!);
        var (n, m) = (longer.First.Sections.Span[^1], shorter.First.Sections.Span[^1]);
        var sum = (n * longer.Csd.Span[^1]) + (m * shorter.Csd.Span[^1]);
        var power1 = (n * longer.First.Psd.Span[^1]) + (m * shorter.First.Psd.Span[^1]);
        var power2 = (n * longer.Second.Psd.Span[^1]) + (m * shorter.Second.Psd.Span[^1]);
        Assert.Equal(n + m, average.Column("sections")[^1]);
        Assert.InRange(average.Column("effectiveSections")[^1], 0.84 * (n + m), 0.87 * (n + m));
        Assert.Equal(1, average.Column("csdReal")[^1] * (n + m) / sum.Real, 1e-12);
        Assert.Equal(sum.Magnitude * sum.Magnitude / power1 / power2, average.Column("coherence")[^1], 1e-12);
        Assert.Equal(sum.Phase, average.Column("phase")[^1], 1e-12);
        Assert.Equal(longer.Coherence(0), average.Column("coherence")[0], 1e-12);
        Assert.Contains(job.Texts("warnings"), text => text.StartsWith("Only the 17.25 s", StringComparison.Ordinal));
        Assert.Contains(job.Texts("warnings"), text => text.Contains("shortest segment, though not in the average"));
        Assert.DoesNotContain(job.Texts("warnings"), text => text.Contains("louder"));

        var again = await service.RunAsync(Route, request);
        var swapped = await service.RunAsync(Route, request with { datasets = [datasets[1], datasets[0]] });
        Assert.Equal((2, 0), ((int)again["tasks"]!["reused"]!, (int)swapped["tasks"]!["reused"]!));
        Assert.Equal(average.ToJsonString(), (await ResultAsync(again, "average")).ToJsonString());
        Assert.Equal(-sum.Phase, (await ResultAsync(swapped, "average")).Column("phase")[^1], 1e-12);
    }

    [Theory]
    [InlineData(0.0003, 0.0003)]
    [InlineData(-1.0007, (1.0 / Rate) - 0.0007)]
    public async Task ALineInTwoChannelsKeepsItsPhaseBetweenSamplesAndThroughThinning(double later, double startOffset)
    {
        const double Frequency = 320,
            Lead = 0.7;
        double[] Channel(int seed, double start, double phase) =>
            [
                .. Noise(16, seed)
                    .Select(
                        (noise, n) =>
                            noise + (1e-20 * Math.Cos((2 * Math.PI * Frequency * (start + ((double)n / Rate))) + phase))
                    ),
            ];
        string[] datasets = [await UploadAsync(Channel(3, 0, 0)), await UploadAsync(Channel(4, later, Lead), later)];

        var job = await service.RunAsync(Route, new { datasets, spectrum = Settings });

        var thinned = await ResultAsync(job, "average?maxPoints=2&fMin=200");
        var (row, peak) = thinned.Column("coherence").Index().MaxBy(entry => entry.Item);
        Assert.Equal((await ResultAsync(job, "0")).Column("coherence").Max(), peak);
        Assert.Equal(Frequency, thinned.Column("frequency")[row], 1.0);
        Assert.Equal(Lead, thinned.Column("phase")[row], 0.005);
        var segment = Assert.Single((await service.GetJsonAsync($"jobs/{job.Id()}/cross-spectra")).Items());
        Assert.Equal(startOffset, (double)segment["startOffset"]!, 1e-12);
    }

    [Fact]
    public async Task ALoudSegmentAndFewSectionsAreWarnedOf()
    {
        double[] Unsteady(int seed) =>
            [
                .. Noise(11, seed)
                    .Select(
                        (noise, n) =>
                            (n / Rate) switch
                            {
                                < 2 => 30 * noise,
                                2 => double.NaN,
                                _ => noise,
                            }
                    ),
            ];
        string[] datasets = [await UploadAsync(Unsteady(5)), await UploadAsync(Unsteady(6))];

        var job = await service.RunAsync(Route, new { datasets, spectrum = Settings });
        var estimate = await service.PostJsonAsync(
            $"{Route}/estimate",
            new { datasets, spectrum = new { fMin = 100, q = 800 } }
        );

        Assert.Contains(job.Texts("warnings"), text => text.Contains("much louder"));
        Assert.Matches(
            @"10 effective sections below 3\d\d\.\d+ Hz in the average",
            estimate["warnings"]!.ToJsonString()
        );
    }

    [Fact]
    public async Task EveryFormatNamesBothDatasets()
    {
        var datasets = await service.SimulateAsync(
            new
            {
                duration = 8,
                sampleRate = Rate,
                segments = 2,
            }
        );
        var job = await service.RunAsync(
            Route,
            new
            {
                datasets,
                spectrum = Settings,
                name = "<b>pair</b>",
            }
        );
        var results = $"jobs/{job.Id()}/cross-spectra";

        var csv = await service.Client.GetStringAsync($"{results}/1?format=csv");
        var text = await service.Client.GetStringAsync($"{results}/average?format=txt");
        var svg = await service.Client.GetStringAsync($"{results}/average?format=svg&maxPoints=50");
        using var download = H5File.Open(
            new MemoryStream(await service.Client.GetByteArrayAsync($"jobs/{job.Id()}/download"))
        );

        Assert.StartsWith("frequency,psd1,psd2,csdReal,csdImag,coherence,phase,sections,effectiveSections\n", csv);
        Assert.Contains($"# dataset2: {datasets[1]}\n", text);
        Assert.Contains("Coherence of H1 and L1", svg);
        Assert.DoesNotContain("<b>", svg);
        Assert.Equal("L1", download.Group("crossSpectra/1").Attribute("detector2").Read<string>());
        Assert.Equal(
            (await ResultAsync(job, "average")).Column("phase"),
            download.Dataset("crossSpectra/average/phase").Read<double[]>()
        );
        Assert.Contains("No bin lies", await service.Client.GetStringAsync($"{results}/0?format=svg&fMin=500"));
        Assert.Contains(
            "from 0 to 1",
            await ServiceClient.ProblemOfAsync(await service.Client.GetAsync($"{results}/2"), HttpStatusCode.NotFound)
        );
    }

    [Fact]
    public async Task PairsThatCannotWorkAreRefusedWithTheRemedy()
    {
        var own = await UploadAsync(Noise(4));
        var faster = await service.UploadAsync(
            $"datasets?detector=L1&sampleRate=2048&gpsStart={Start}",
            NpyFile.Of(Noise(4))
        );
        var rows = Enumerable.Range(0, 300).Select(bin => $"{100 * Math.Pow(1.005, bin):E10}\t1e-46\t\n");
        var heading = "# output from LPSD\n# Frequency (Hz)\tPSD\t\n";
        var finished = await service.UploadAsync(
            $"datasets?name=run_{Start}_{Start + 4}_L1.txt",
            System.Text.Encoding.ASCII.GetBytes(heading + string.Concat(rows))
        );
        (string[] Datasets, string Remedy)[] cases =
        [
            ([own], "exactly two"),
            ([own, own], "exactly two"),
            ([own, "demo-H1", "demo-L1"], "exactly two"),
            ([own, faster.Id()], "resample"),
            ([own, finished.Id()], "has no phases"),
            ([own, await UploadAsync(Noise(4), 4)], $"spans GPS {Start + 4} to {Start + 8}"),
            ([own, await UploadAsync(Noise(4), 3)], "Only the 1 s that both datasets cover"),
        ];

        foreach (var (datasets, remedy) in cases)
        {
            var answer = await service.PostAsync(Route, new { datasets, spectrum = Settings });
            Assert.Contains(remedy, await ServiceClient.ProblemOfAsync(answer, HttpStatusCode.UnprocessableEntity));
        }
    }

    private async Task<string> UploadAsync(double[] samples, double offset = 0, string detector = "H1") =>
        (
            await service.UploadAsync(
                $"datasets?detector={detector}&sampleRate={Rate}&gpsStart={Start + (decimal)offset}",
                NpyFile.Of(samples)
            )
        ).Id();

    private Task<JsonNode> ResultAsync(JsonNode job, string which) =>
        service.GetJsonAsync($"jobs/{job.Id()}/cross-spectra/{which}");
}
