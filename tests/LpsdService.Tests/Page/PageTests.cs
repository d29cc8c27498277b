using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using MathNet.Numerics.Distributions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LpsdService.Tests.Page;

public sealed partial class PageTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string Script = "<script>alert(1)</script>";
    private const string FileField = "File (HDF5, GWF, NumPy or text)";

    [BrowserFact(IsLong = true)]
    public async Task AnUploadIsSearchedZoomedAndDownloadedAndItsNameStaysText()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service);
        await tab.Link("Data").ClickAsync();
        await tab.Field(FileField).SetInputFilesAsync(NoiseWithAGap());
        await tab.Field("Name (optional)").FillAsync(Script);
        await tab.Page.GetByText("Details that the file may lack").ClickAsync();
        await tab.Field("Detector").FillAsync("H1");
        await tab.Field("Sample rate (Hz)").FillAsync("1024");
        await tab.Field("GPS start").FillAsync("1000000000");
        await tab.Button("Upload").ClickAsync();

        await Expect(tab.Page.GetByRole(AriaRole.Heading, new() { Level = 1 })).ToHaveTextAsync(Script);
        await Expect(tab.Field("Segments").Locator("tbody td"))
            .ToHaveTextAsync(["1000000000", "64", "65,536", "1000000065", "63", "64,512"]);

        await tab.Button("Search this dataset").ClickAsync();
        await tab.Page.GetByLabel("The paper's search").CheckAsync();
        await Expect(tab.Field("Q")).ToHaveValueAsync("1600");
        await Expect(tab.Main).ToContainTextAsync("Estimated time");
        await tab.Button("Start job").ClickAsync();

        // The axis runs from 50 to 400 Hz, so its middle third runs from 100 to 200 Hz.
        await tab.DragAsync(1 / 3.0, 2 / 3.0);
        var (fMin, fMax) = (tab.Number("fMin"), tab.Number("fMax"));
        Assert.Equal(100, fMin, tolerance: 0.5);
        Assert.Equal(200, fMax, tolerance: 1.0);

        await tab.Page.ReloadAsync();
        await Expect(tab.Field("From (Hz)")).ToHaveValueAsync($"{fMin}");
        var frequencies = (await tab.DownloadAsync("CSV"))
            .Trim()
            .Split('\n')
            .Skip(1)
            .Select(row => double.Parse(row.Split(',')[0], CultureInfo.InvariantCulture))
            .ToList();
        Assert.All(frequencies, frequency => Assert.InRange(frequency, fMin, fMax));
        Assert.Equal(Math.Log(fMax / fMin) * 1600.5, frequencies.Count, tolerance: 1.01);

        await tab.RedrawAsync(() => tab.Link("Spectra").ClickAsync());
        var svg = XElement.Parse(await tab.DownloadAsync("SVG"));
        Assert.DoesNotContain(svg.Descendants(), node => node.Name.LocalName == "script");
        Assert.Contains(svg.Descendants(), node =>
            node.Name.LocalName == "text" && node.Value.Contains(Script, StringComparison.Ordinal)
        );

        await tab.RedrawAsync(() => tab.Page.GoBackAsync());
        await Expect(tab.Link("Limits")).ToHaveAttributeAsync("aria-current", "page");
        await tab.Link("Data").ClickAsync();
        await Expect(tab.Link(Script)).ToBeVisibleAsync();
        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task TheDemoCanBeRunAndExploredByKeyboardAtPhoneWidth()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service, width: 360);
        async Task ActivateAsync(ILocator control)
        {
            await tab.TabToAsync(control);
            await tab.Page.Keyboard.PressAsync("Enter");
        }

        await ActivateAsync(tab.Button("Run the demo"));
        await tab.WaitForPlotAsync();
        var demo = Assert.Single((await service.GetJsonAsync("jobs?kind=matchedSearch")).Items());
        await Expect(tab.Main).ToContainTextAsync($"{(int)demo["summary"]!["bins"]!:N0} bins in view");
        await tab.TabToAsync(tab.Page.Locator(".plot"));
        await tab.RedrawAsync(() => tab.Page.Keyboard.PressAsync("+"));
        var zoomed = tab.Number("fMin");
        await tab.RedrawAsync(() => tab.Page.Keyboard.PressAsync("ArrowLeft"));
        Assert.InRange(tab.Number("fMin"), 80, zoomed - 1);
        await tab.RedrawAsync(() => tab.Page.Keyboard.PressAsync("0"));
        Assert.Null(tab.Query("fMin"));

        await tab.RedrawAsync(() => ActivateAsync(tab.Link("Candidates")));
        await Expect(tab.Field("Candidates")).ToContainTextAsync("None: surviving");
        await tab.AssertFitsAsync();
        await tab.RedrawAsync(() => ActivateAsync(tab.Field("Candidates").GetByRole(AriaRole.Link)));
        var frequency = await tab.Field("This candidate").GetByRole(AriaRole.Cell).First.InnerTextAsync();
        Assert.Equal(123.4, double.Parse(frequency, CultureInfo.InvariantCulture), tolerance: 1e-3);

        // Without a pipeline, the demo's route gives the paper's search.
        await tab.GoToAsync($"#/jobs/{(await service.RunAsync("jobs/demo", "")).Id()}");
        await Expect(tab.Link("Background")).ToBeVisibleAsync();
        await tab.RedrawAsync(() => ActivateAsync(tab.Link("Background")));
        await tab.RedrawAsync(() => ActivateAsync(tab.Button("Next window")));
        var next = tab.Number("near");
        await tab.RedrawAsync(() => ActivateAsync(tab.Button("Previous window")));
        Assert.InRange(next / tab.Number("near"), 1.04, 1.06);
        await tab.AssertFitsAsync();

        foreach (var (view, content) in new[] { ("Jobs", "Succeeded"), ("Data", "4096 Hz"), ("New search", "curl") })
        {
            await ActivateAsync(tab.Link(view));
            await Expect(tab.Page.GetByRole(AriaRole.Heading, new() { Name = view, Level = 1 })).ToBeFocusedAsync();
            await Expect(tab.Main).ToContainTextAsync(content);
            await tab.AssertFitsAsync();
        }

        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task GlitchesAreGatedFromTheFormAndTheGatesAreShown()
    {
        await using var service = await TestService.StartAsync();
        await service.SimulateAsync(
            """{ "detectors": ["H1"], "duration": 120, "sampleRate": 1024, "glitches": [{ "minSnr": 100 }] }"""
        );
        await using var tab = await chromium.OpenAsync(service);
        await tab.Link("Data").ClickAsync();
        await tab.Link("Simulation with seed 1, H1").ClickAsync();
        await tab.Button("Search this dataset").ClickAsync();
        await tab.Page.GetByLabel("The paper's search").CheckAsync();
        await tab.Field("Glitches").SelectOptionAsync("true");
        await Expect(tab.Main).ToContainTextAsync("Estimated time");
        await tab.Button("Start job").ClickAsync();

        await tab.RedrawAsync(() => tab.Link("Gates").ClickAsync());

        Assert.Equal(2, (await tab.DownloadAsync("CSV")).Split('\n').Count(row => row.Contains(",glitch,")));
        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task SixMillionBinsAreZoomedDownToSingleOnesInAFewImages()
    {
        await using var service = await TestService.StartAsync();
        var job = await service.RunAsync("jobs/forecast", """{ "detectors": { "H1": { "durations": [200000] } } }""");
        await using var tab = await chromium.OpenAsync(service, $"#/jobs/{job.Id()}");
        await Expect(tab.Main).ToContainTextAsync("6,214,612 bins in view");
        for (var drags = 0; drags < 4; drags++)
        {
            await tab.DragAsync(0.49, 0.51);
        }

        await Expect(tab.Main).ToContainTextAsync(FewBinsInView());
        var sizes = await Task.WhenAll(
            tab.Responses.Where(response => response.Url.Contains("/api/", StringComparison.Ordinal))
                .Select(response => response.HeaderValueAsync("Content-Length"))
        );
        Assert.All(
            tab.Responses.Where(response => response.Url.Contains($"{job.Id()}/", StringComparison.Ordinal)),
            response => Assert.Contains("format=png", response.Url, StringComparison.Ordinal)
        );
        Assert.InRange(sizes.Sum(size => long.Parse(size ?? "0", CultureInfo.InvariantCulture)), 10_000, 1_000_000);
        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task TheListShowsLiveProgressAndCancels()
    {
        using var gate = new ManualResetEventSlim();
        await using var service = await TestService.StartAsync(ScriptedStage.HoldUntil(gate));
        var datasets = await service.SimulateAsync();
        await using var tab = await chromium.OpenAsync(service);
        await Expect(tab.Field("Jobs")).ToContainTextAsync("Simulation");

        var id = await service.SubmitAsync("jobs/search", Requests.Small(datasets));
        var row = tab.Page.GetByRole(AriaRole.Row).Filter(new() { Has = tab.Link(id) });
        await Expect(row).ToContainTextAsync(ProgressText());
        await tab.Button($"Cancel job {id}").ClickAsync();
        await Expect(row).ToContainTextAsync("Cancelled");

        await tab.Link(id).ClickAsync();
        await tab.Button("Delete job").ClickAsync();
        await Expect(tab.Field("Jobs").Locator("tbody tr")).ToHaveCountAsync(1);
        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task OneOfSeveralCurvesIsChosenAfterTheRefusalListsThem()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service, "#/data?kind=asd");
        var curves = "10 1e-22 2e-22\n100 4e-24 5e-24\n"u8.ToArray();
        await tab.Field(FileField)
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "asd.txt",
                    MimeType = "text/plain",
                    Buffer = curves,
                }
            );
        await tab.Button("Upload").ClickAsync();
        await Expect(tab.Page.GetByText("in the parameter column: 2, 3.")).ToBeVisibleAsync();
        await Expect(tab.Field("Flag, if the file holds several")).ToBeHiddenAsync();

        await tab.Field("Column, if the file holds several").FillAsync("3");
        await tab.Button("Upload").ClickAsync();
        await Expect(tab.Field("Tables")).ToContainTextAsync("asd.txt");

        var id = Assert.Single((await service.GetJsonAsync("tables")).Items()).Id();
        var rows = await service.GetJsonAsync($"tables/{id}/rows");
        Assert.Equal([2e-22, 5e-24], rows.Column("asd"));
    }

    [BrowserFact(IsLong = true)]
    public async Task OtherLimitsAndSpectraAreOverlaid()
    {
        await using var service = await TestService.StartAsync();
        var job = await service.RunAsync("jobs/search", Requests.Small(await service.SimulateAsync()));
        await using var tab = await chromium.OpenAsync(service, "#/data?kind=limits");
        await tab.Field(FileField)
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = "curve.txt",
                    MimeType = "text/plain",
                    Buffer = "1e-13 10\n1e-12 20\n1e-11 40\n"u8.ToArray(),
                }
            );
        await tab.Field("Name (optional)").FillAsync(Script);
        await tab.Button("Upload").ClickAsync();
        await Expect(tab.Field("Tables")).ToContainTextAsync(Script);

        await tab.GoToAsync($"#/jobs/{job.Id()}");
        await tab.Page.GetByText("Overlay other limits").ClickAsync();
        await tab.RedrawAsync(() => tab.Page.GetByRole(AriaRole.Checkbox).CheckAsync());
        Assert.Contains(Script, XElement.Parse(await tab.DownloadAsync("SVG")).Value, StringComparison.Ordinal);

        await tab.RedrawAsync(() => tab.Link("Spectra").ClickAsync());
        await tab.Page.GetByText("Compare with another spectrum").ClickAsync();
        await tab.RedrawAsync(() => tab.Field("Its segment").SelectOptionAsync("1"));
        await tab.Page.ReloadAsync();
        await Expect(tab.Field("Its segment")).ToHaveValueAsync("1");
        Assert.Contains("ln(B/A)", await tab.DownloadAsync("SVG"), StringComparison.Ordinal);
        Assert.Empty(tab.Faults);
    }

    [BrowserFact(IsLong = true)]
    public async Task AKeyIsAskedForAndThenOpensPlotsAndDownloads()
    {
        const string Key = "open-sesame";
        await using var service = await TestService.StartAsync(("Lpsd:ApiKeys:0", Key));
        service.Client.DefaultRequestHeaders.Authorization = new("Bearer", Key);
        var job = await service.RunAsync("jobs/search", Requests.Small(await service.SimulateAsync()));
        await using var tab = await chromium.OpenAsync(service, $"#/jobs/{job.Id()}");

        await tab.Field("API key").FillAsync("wrong");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab.Alert).ToContainTextAsync("holds no API key of this service");
        await tab.Field("API key").FillAsync(Key);
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.WaitForPlotAsync();
        Assert.StartsWith("frequency,mass,observed", await tab.DownloadAsync("CSV"), StringComparison.Ordinal);

        await tab.Link("New search").ClickAsync();
        await Expect(tab.Field("curl command")).ToContainTextAsync("Bearer $LPSD_API_KEY");
        Assert.DoesNotContain(Key, await tab.Page.ContentAsync(), StringComparison.Ordinal);
        Assert.DoesNotContain(tab.Responses, response => response.Url.Contains(Key, StringComparison.Ordinal));
        Assert.All(tab.Faults, fault => Assert.Contains("401", fault, StringComparison.Ordinal));
    }

    [BrowserFact(IsLong = true)]
    public async Task RefusalsAppearInTheWordsOfTheApi()
    {
        await using var service = await TestService.StartAsync();
        var datasets = await service.SimulateAsync();
        var refusal = await service.PostAsync(
            "jobs/search",
            new
            {
                datasets,
                spectrum = new
                {
                    fMin = 100,
                    fMax = 400,
                    q = 1_000_000,
                },
            }
        );
        await using var tab = await chromium.OpenAsync(
            service,
            $"#/search?datasets={string.Join(',', datasets)}&spectrum.fMin=100&spectrum.fMax=400&spectrum.q=1e6"
        );
        await Expect(tab.Alert)
            .ToHaveTextAsync(
                await ServiceClient.ProblemOfAsync(refusal, System.Net.HttpStatusCode.UnprocessableEntity)
            );
        await tab.Button("Use these").ClickAsync();
        await Expect(tab.Main).ToContainTextAsync("Estimated time");
        await Expect(tab.Alert).ToHaveCountAsync(0);

        await tab.GoToAsync("#/jobs/missing");
        await Expect(tab.Alert).ToContainTextAsync("There is no job with the id 'missing'");
        await tab.Link("Data").ClickAsync();
        await tab.Field(FileField).SetInputFilesAsync(NoiseWithAGap());
        await tab.Button("Upload").ClickAsync();
        await Expect(tab.Alert).ToContainTextAsync("sampleRate");
        await Expect(tab.Field("Sample rate (Hz)")).ToBeVisibleAsync();
    }

    [BrowserFact(IsLong = true)]
    public async Task TheShownCommandPostsTheFormsJobWhateverItsName()
    {
        const string Name = "it's \"$(touch made)\" `touch made` \\n ';touch made;' ! Λ";
        using var folder = new TemporaryFolder();
        await using var service = await TestService.StartAsync();
        var datasets = await service.SimulateAsync();
        await using var tab = await chromium.OpenAsync(service, $"#/search?kind=search&datasets={datasets[0]}");
        await tab.Field("Name (optional)").FillAsync(Name);

        var job = JsonNode.Parse(
            await Command.SucceedAsync(
                folder.Path,
                "sh",
                "-c",
                await tab.Field("curl command").InnerTextAsync() + " --silent"
            )
        )!;
        Assert.Equal(Name, (string?)job["name"]);
        Assert.Equal(await tab.Field("Q").InputValueAsync(), job["request"]!["spectrum"]!["q"]!.ToString());
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [BrowserFact(IsLong = true)]
    public async Task TheSuggestedSettingsAreAcceptedForDataOfAnySize()
    {
        await using var service = await TestService.StartAsync();
        await using var tab = await chromium.OpenAsync(service);
        foreach (
            var (duration, sampleRate) in new[]
            {
                (1, 16384),
                (32, 4096),
                (32, 1000),
                (600, 256),
                (4096, 16),
                (4096, 16384),
                (300_000, 16384),
            }
        )
        {
            var datasets = await service.SimulateAsync(
                new
                {
                    duration,
                    sampleRate,
                    whiteAsd = 1e-23,
                }
            );
            await tab.GoToAsync($"#/search?kind=search&datasets={string.Join(',', datasets)}");
            await Expect(tab.Main).ToContainTextAsync($"at {sampleRate} Hz");
            await Expect(tab.Main).ToContainTextAsync("Estimated time");
        }

        await Expect(tab.Field("Q")).ToHaveValueAsync("400000");
        Assert.Empty(tab.Faults);
    }

    /// <summary>128 s at 1024 Hz, of which the 65th second is missing.</summary>
    private static FilePayload NoiseWithAGap()
    {
        var samples = Normal
            .Samples(new Random(7), 0, 1e-21)
            .Take(128 * 1024)
            .Select((sample, index) => index / 1024 == 64 ? "nan" : $"{sample:E6}");
        return new FilePayload
        {
            Name = "strain.txt",
            MimeType = "text/plain",
            Buffer = Encoding.ASCII.GetBytes(string.Join('\n', samples) + "\n"),
        };
    }

    [GeneratedRegex(@"[^\d,][3-5] bins in view")]
    private static partial Regex FewBinsInView();

    [GeneratedRegex(@"Running.*Spectra, \d+%, about .+ left")]
    private static partial Regex ProgressText();
}
