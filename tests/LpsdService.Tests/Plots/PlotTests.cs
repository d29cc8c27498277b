using System.Net;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using LpsdService.Api;
using LpsdService.Artifacts;
using LpsdService.Jobs;
using LpsdService.Plots.Drawing;
using LpsdService.Plots.Figures;
using SkiaSharp;

namespace LpsdService.Tests.Plots;

public sealed class PlotTests(PlotFixture jobs) : IClassFixture<PlotFixture>
{
    private readonly TestService service = jobs.Service;

    [Theory]
    [InlineData(280)]
    [InlineData(360)]
    [InlineData(640)]
    [InlineData(900)]
    [InlineData(2400)]
    public async Task NoLabelIsClippedOverlapsAnotherCoversDataOrLacksAGlyph(int width)
    {
        (double? FMin, double? FMax)[] bands =
        [
            (null, null),
            (149.9, 150.1),
            (100.5, 100.500003),
            (200, 200),
            (1000, 2000),
            (0, 1e300),
            (null, 0),
            (500, null),
        ];
        (string Job, ResultKind Kind, string[] Overlay)[] plots =
        [
            (jobs.Search, ResultKind.Limits, [jobs.Coarse, jobs.Published]),
            (jobs.Coarse, ResultKind.Limits, [jobs.Search]),
            (jobs.Forecast, ResultKind.Limits, []),
            (jobs.Search, ResultKind.Spectrum, []),
            (jobs.Search, ResultKind.Spectrum, [jobs.Coarse]),
            (jobs.OneBin, ResultKind.Spectrum, []),
            (jobs.OneBin, ResultKind.Spectrum, ["1"]),
            (jobs.Search, ResultKind.Windows, []),
            (jobs.Search, ResultKind.Candidates, []),
            (jobs.Search, ResultKind.Candidate, []),
        ];
        using var font = InterFont.Create(10, isBold: false);
        foreach (var (plot, band) in plots.SelectMany(plot => bands.Select(band => (plot, band))))
        {
            var query = new ResultQuery
            {
                Width = width,
                FMin = band.FMin,
                FMax = band.FMax,
                Overlay = plot.Overlay,
            };
            var layout = new FigureLayout(await jobs.FigureAsync(plot.Job, plot.Kind, query: query), width);
            var labels = layout.Labels.Select(label => (label.Text, label.Bounds)).ToList();
            var data = layout
                .Panels.Where(panel => panel.Panel.Message is null)
                .Select(panel => (Text: "the data", Bounds: panel.Area));
            foreach (var (index, label) in labels.Index())
            {
                var place = $"'{label.Text}' in {plot.Kind} for {band}";
                Assert.True(SKRect.Create(layout.Width, layout.Height).Contains(label.Bounds), $"{place} is clipped.");
                Assert.True(font.ContainsGlyphs(label.Text), $"{place} lacks a glyph.");
                Assert.DoesNotMatch("NaN|Infinity|∞", label.Text);
                var covered = labels
                    .Skip(index + 1)
                    .Concat(data)
                    .FirstOrDefault(other => other.Bounds.IntersectsWith(label.Bounds))
                    .Text;
                Assert.True(covered is null, $"{place} overlaps '{covered}'.");
            }

            Assert.All(layout.Panels.Where(panel => panel.Panel.Message is null), panel =>
                Assert.True(
                    panel.Bottom.Labelled.Any() && panel.Left.Labelled.Count() > 1,
                    $"{plot.Kind} for {band} lacks ticks."
                )
            );
        }
    }

    [Theory]
    [InlineData("spectra/0", "PSD (Hz−1)")]
    [InlineData("spectra/0/windows", "Skew normal")]
    [InlineData("limits", "Coupling Λ−1 (GeV−1)")]
    [InlineData("candidates", "Surviving (1)")]
    [InlineData("candidates/1", "A detector should have seen it, and does not.")]
    public async Task EachResultComesAsPngAndSvg(string route, string text)
    {
        var png = await service.Client.GetAsync(
            $"jobs/{jobs.Search}/{route}?format=png&width=1000&height=700&scale=1.5"
        );
        using var image = SKBitmap.Decode(await png.Content.ReadAsByteArrayAsync());
        Assert.Equal(
            ("image/png", 1500, 1050),
            (png.Content.Headers.ContentType?.MediaType, image.Width, image.Height)
        );

        // Nothing but the title's letters is drawn in the top rows.
        Assert.Contains(image.Pixels.Take(50 * image.Width), pixel => pixel.Red < 100);

        var svg = await service.Client.GetAsync($"jobs/{jobs.Search}/{route}?format=svg&width=2000");
        Assert.Equal("image/svg+xml", svg.Content.Headers.ContentType?.MediaType);
        Assert.Contains(text, XElement.Parse(await svg.Content.ReadAsStringAsync()).Value, StringComparison.Ordinal);
    }

    [Fact]
    public async Task TheFrameHeaderLocatesALineInTheImage()
    {
        var response = await service.Client.GetAsync($"jobs/{jobs.Search}/spectra/0?format=png&scale=1&fMin=200");
        var frame = JsonNode
            .Parse(response.Headers.GetValues("Lpsd-Plot-Frame").Single())!
            .AsObject()
            .ToDictionary(field => field.Key, field => (double)field.Value!);
        using var image = SKBitmap.Decode(await response.Content.ReadAsByteArrayAsync());
        var row = (int)(image.Height * double.Lerp(frame["top"], frame["bottom"], 0.15));
        var column = Enumerable
            .Range(0, image.Width)
            .MaxBy(x => image.GetPixel(x, row).Blue - image.GetPixel(x, row).Red);
        var share = (((column + 0.5) / image.Width) - frame["left"]) / (frame["right"] - frame["left"]);
        Assert.Equal(300, frame["fMin"] * Math.Pow(frame["fMax"] / frame["fMin"], share), tolerance: 0.5);
    }

    [Fact]
    public async Task ThinningKeepsTheExtremesOfSpectrumAndSignificance()
    {
        var query = new ResultQuery { Width = 300 };
        var psd = (await service.GetJsonAsync($"jobs/{jobs.Search}/spectra/0")).Column("psd");
        var spectrum = CurveOf(await jobs.FigureAsync(jobs.Search, ResultKind.Spectrum, query: query), "Spectrum");
        Assert.InRange(spectrum.Y.Length, 300, 600);
        Assert.Equal((psd.Min(), psd.Max()), (spectrum.Y.Min(), spectrum.Y.Max()));

        var significance = CurveOf(
            await jobs.FigureAsync(jobs.Search, ResultKind.Candidates, query: query),
            "Local significance"
        );
        var candidates = (await service.GetJsonAsync($"jobs/{jobs.Search}/candidates")).Items();
        Assert.Equal(2, candidates.Length);
        Assert.All(candidates, item =>
            Assert.Equal(
                (double)item["significance"]!,
                ValueAt(significance, (double)item["frequency"]!),
                tolerance: 1e-6
            )
        );
    }

    [Fact]
    public async Task TheWeakestLimitIsNowhereTighterThanItsBins()
    {
        foreach (var job in new[] { jobs.Search, jobs.Coarse })
        {
            var curve = CurveOf(
                await jobs.FigureAsync(job, ResultKind.Limits, query: new() { Width = 300 }),
                "Observed, weakest"
            );
            var bins = await service.GetJsonAsync($"jobs/{job}/limits");
            var ratios = bins.Column("frequency")
                .Zip(bins.Column("observed"), (frequency, limit) => ValueAt(curve, frequency) / limit)
                .Where(double.IsFinite)
                .ToList();
            Assert.True(ratios.Count > 2000 && curve.X.Length <= 300);
            Assert.Equal(1, ratios.Min(), tolerance: 1e-9);
        }
    }

    [Fact]
    public async Task TheTypicalLimitIsTheMedianOfItsNeighboursAndLiesWithinTheBands()
    {
        const int Points = 50;
        var figure = await jobs.FigureAsync(
            jobs.Search,
            ResultKind.Limits,
            query: new() { MaxPoints = Points, Overlay = [jobs.Coarse] }
        );

        foreach (
            var (job, legend) in new[]
            {
                (jobs.Search, "Typical observed"),
                (jobs.Coarse, $"Job {jobs.Coarse}, 95% CL (qμ), typical observed"),
            }
        )
        {
            var bins = (await service.GetJsonAsync($"jobs/{job}/limits")).Column("observed");
            var medians = Enumerable
                .Range(0, Points)
                .Select(group =>
                    bins[(group * bins.Length / Points)..((group + 1) * bins.Length / Points)]
                        .Where(double.IsFinite)
                        .Order()
                        .ToList()
                )
                .Select(sorted => (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2);
            Assert.Equal(medians, CurveOf(figure, legend).Y);
        }

        var band = figure.Panels[0].Layers.OfType<Band>().Single(layer => layer.Legend == "Expected ±1σ");
        Assert.All(CurveOf(figure, "Typical observed").Y.Index(), point =>
            Assert.InRange(point.Item, band.Low[point.Index], band.High[point.Index])
        );
        Assert.All(CurveOf(figure, "Observed, weakest").Y.Zip(band.High), point =>
            Assert.True(point.First > point.Second)
        );
    }

    [Fact]
    public async Task APlotForAPaperKeepsItsLegendAndLosesItsCaptions()
    {
        var route = $"jobs/{jobs.Search}/limits?format=svg";
        var (whole, bare) = (
            await service.Client.GetStringAsync(route),
            await service.Client.GetStringAsync($"{route}&captions=false")
        );

        Assert.All(["Upper limit on", "simulated segments", "Thinned from"], words =>
            Assert.Equal((true, false), (whole.Contains(words), bare.Contains(words)))
        );
        Assert.Contains("Typical observed", bare);
    }

    [Theory]
    [InlineData(100, 400)]
    [InlineData(150, 150.01)]
    public async Task APublishedCurveIsConvertedClippedAndBrokenWhereItHasNoLimit(double fMin, double fMax)
    {
        var figure = await jobs.FigureAsync(
            jobs.Search,
            ResultKind.Limits,
            query: new()
            {
                FMin = fMin,
                FMax = fMax,
                Overlay = [jobs.Published],
            }
        );
        var curve = figure.Panels[0].Layers.OfType<Curve>().Last();
        foreach (var (frequency, coupling) in curve.X.Zip(curve.Y))
        {
            if (frequency is (> 121 and < 199) or (> 251 and < 349))
            {
                Assert.InRange(coupling * 3.444e18 / (frequency / 100), 1 - 1e-9, 1.002);
            }
            else if (frequency is < 119 or (> 201 and < 249) or > 351)
            {
                Assert.True(double.IsNaN(coupling));
            }
        }

        var panel = figure.Panels[0];
        Assert.Equal(3.444e18, panel.Right!.Min / panel.Y.Min, tolerance: 1e6);
        Assert.Equal(4.135667697e-15, panel.Top!.Max / panel.X.Max, tolerance: 1e-24);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task TheResidualIsTheLogRatioOfTheNearestBins(bool isSameGrid)
    {
        var (first, second) = (isSameGrid ? jobs.Search : jobs.Coarse, jobs.Search);
        var (a, b) = (
            await service.GetJsonAsync($"jobs/{first}/spectra/0"),
            await service.GetJsonAsync($"jobs/{second}/spectra/3")
        );
        var figure = await jobs.FigureAsync(
            first,
            ResultKind.Spectrum,
            query: new()
            {
                FMin = 149,
                FMax = 151,
                Overlay = [$"{second}/3"],
            }
        );
        var residual = figure.Panels[1].Layers.OfType<Curve>().Last();
        var (frequenciesOfA, psdOfA) = (a.Column("frequency"), a.Column("psd"));
        var binsOfB = b.Column("frequency").Zip(b.Column("psd"));
        foreach (var (frequency, psd) in binsOfB.Where(bin => bin.First is > 149 and < 151))
        {
            var nearest = frequenciesOfA.Index().MinBy(bin => Math.Abs(Math.Log(bin.Item / frequency))).Index;
            Assert.Equal(Math.Log(psd / psdOfA[nearest]), ValueAt(residual, frequency), tolerance: 1e-12);
        }

        Assert.Equal(isSameGrid, !figure.Notes.Any(note => note.Contains("nearest bin", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task AWindowsSplineRunsThroughItsKnotsAndACandidatesMeanBetweenItsSegments()
    {
        var window = await jobs.FigureAsync(jobs.Search, ResultKind.Windows, query: new() { FMin = 222, FMax = 222 });
        var (knots, spline) = (
            window.Panels[0].Layers.OfType<Points>().Single(),
            CurveOf(window, "This window's spline")
        );
        Assert.InRange(222, knots.X[0], knots.X[^1]);
        Assert.All(knots.X.Zip(knots.Y).Skip(1).SkipLast(1), knot =>
            Assert.Equal(1, ValueAt(spline, knot.First) / knot.Second, tolerance: 1e-4)
        );

        var mean = CurveOf(await jobs.FigureAsync(jobs.Search, ResultKind.Candidate), "Spectrum");
        var (one, other) = (
            await service.GetJsonAsync($"jobs/{jobs.Search}/spectra/0?fMin=149.5&fMax=150.5"),
            await service.GetJsonAsync($"jobs/{jobs.Search}/spectra/1?fMin=149.5&fMax=150.5")
        );
        Assert.All(one.Column("frequency").Zip(one.Column("psd"), other.Column("psd")), bin =>
            Assert.InRange(ValueAt(mean, bin.First), Math.Min(bin.Second, bin.Third), Math.Max(bin.Second, bin.Third))
        );
    }

    [Fact]
    public async Task ExcludedDataLeaveGapsAndTheirWindowSaysWhy()
    {
        // A loud sweep from 200 to 400 Hz gives a spectrum far too smooth for noise.
        var noise = MathNet.Numerics.Distributions.Normal.Samples(new Random(3), 0, 1e-21).Take(64 * 1024);
        var strain = noise.Select(
            (sample, index) => sample + (1e-18 * Math.Sin(2 * Math.PI * (200 + (100 * index / 65536.0)) * index / 1024))
        );
        var dataset = await service.UploadAsync(
            "datasets?detector=H1&sampleRate=1024&gpsStart=0",
            System.Text.Encoding.ASCII.GetBytes(string.Concat(strain.Select(sample => $"{sample}\n")))
        );
        var spectrum = new
        {
            fMin = 100,
            fMax = 400,
            q = 2000,
            overlap = 0.95,
        };
        var job = (await service.RunAsync("jobs/search", new { datasets = new[] { dataset.Id() }, spectrum })).Id();

        var window = await jobs.FigureAsync(job, ResultKind.Windows, query: new() { FMin = 300, FMax = 300 });
        Assert.EndsWith("excluded", window.Title, StringComparison.Ordinal);
        Assert.StartsWith("Excluded, because", window.Notes[0], StringComparison.Ordinal);
        var limit = CurveOf(await jobs.FigureAsync(job, ResultKind.Limits), "Observed");
        Assert.True(ValueAt(limit, 130) > 0 && double.IsNaN(ValueAt(limit, 300)));
    }

    [Fact]
    public void LimitsWithoutAnyValueSaySo()
    {
        var columns = ResultColumns.OfSearchLimits.ToDictionary(
            column => column.Name,
            column => column == ResultColumns.Frequency ? [100, 101] : new[] { double.NaN, double.NaN }
        );
        var figure = LimitFigure.Of(
            "",
            "",
            Lpsd.DarkMatter.SignalModels.Default,
            CommonAxes.Frequency(99, 102),
            new Trace(columns, 2, 0.01),
            []
        );
        Assert.Contains(
            "No limit in this band",
            System.Text.Encoding.UTF8.GetString(SvgWriter.Write(new FigureLayout(figure, 900))),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("limits?format=png&width=20", 400, "Give 280 to 3000")]
    [InlineData("limits?format=png&scale=50", 400, "Give 1 to 4")]
    [InlineData("candidates/0?format=svg&height=200", 400, "Give at least")]
    [InlineData("limits?format=csv&overlay=SEARCH", 400, "apply to plots")]
    [InlineData("limits?format=png&overlay=a,b,c,d,e,f,g,h,i", 400, "at most 8")]
    [InlineData("limits?format=png&overlay=nothing", 404, "no job or table")]
    [InlineData("limits?format=png&overlay=SPECTRUM", 404, "is a spectrum job")]
    [InlineData("spectra/0?format=png&overlay=1,2", 400, "one other spectrum")]
    [InlineData("spectra/0?format=png&overlay=SEARCH/99", 404, "no spectrum 99")]
    [InlineData("candidates?format=png&overlay=SEARCH", 400, "takes no overlay")]
    public async Task WrongRequestsNameTheirCause(string route, int status, string words)
    {
        route = route
            .Replace("SEARCH", jobs.Search, StringComparison.Ordinal)
            .Replace("SPECTRUM", jobs.OneBin, StringComparison.Ordinal);
        var response = await service.Client.GetAsync($"jobs/{jobs.Search}/{route}");
        var problem = await ServiceClient.ProblemOfAsync(response, (HttpStatusCode)status);
        Assert.Contains(words, problem, StringComparison.Ordinal);
    }

    private static Curve CurveOf(Figure figure, string legend) =>
        figure
            .Panels[0]
            .Layers.OfType<Curve>()
            .Single(curve => curve.Legend?.StartsWith(legend, StringComparison.Ordinal) == true);

    /// <summary>
    /// What a reader sees at a frequency: straight lines between the points, on logarithmic axes where the values
    /// allow.
    /// </summary>
    private static double ValueAt(Curve curve, double frequency)
    {
        var next = Array.FindIndex(curve.X, x => x >= frequency);
        if (next <= 0)
        {
            return double.NaN;
        }

        var (left, right) = (curve.Y[next - 1], curve.Y[next]);
        var share = Math.Log(frequency / curve.X[next - 1]) / Math.Log(curve.X[next] / curve.X[next - 1]);
        return left > 0 && right > 0 ? left * Math.Pow(right / left, share) : double.Lerp(left, right, share);
    }
}
