using System.Net;
using System.Text;
using static LpsdService.Tests.ServiceClient;

namespace LpsdService.Tests.Http;

public sealed class WrongRequestTests(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    private const string Fits = "'spectrum':{'fMin':100,'fMax':400,'q':1000}";

    private readonly TestService service = fixture.Service;

    /// <summary>Single quotes in a body stand for double ones.</summary>
    [Theory]
    [InlineData("spectrum", "", 400, "no body")]
    [InlineData("spectrum", "datasets=demo-H1", 400, "not valid JSON at line 1")]
    [InlineData("spectrum", "[]", 400, "The body is []")]
    [InlineData("spectrum", "null", 400, "The body is null")]
    [InlineData("spectrum", "{}", 400, "'datasets' is missing")]
    [InlineData("spectrum", "{'datasets':'demo-H1'}", 400, "square brackets")]
    [InlineData("spectrum", "{'datasets':[null]}", 400, "'datasets[0]' is null")]
    [InlineData("spectrum", "{'datasets':['\\ud800']}", 400, "Unicode")]
    [InlineData("spectrum", "{'datasets':[],'datasets':[]}", 400, "twice")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'q':5}", 400, "Put it inside 'spectrum'")]
    [InlineData(
        "spectrum",
        "{'datasets':['demo-H1'],'spectrum':{'f_min':5}}",
        400,
        "'spectrum.f_min' is unknown. Did you mean 'fMin'?"
    )]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':1.5}}", 400, "whole number")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':1e30}}", 400, "whole number")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'fMin':'10'}}", 400, "without quotes")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'fMin':NaN}}", 400, "NaN")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'fMin':1e999}}", 400, "finite")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'method':'fft'}}", 400, "\"zeroSuppression\"")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'gpsStart':'noon'}", 400, "gpsStart")]
    [InlineData("spectrum", "{'datasets':[]}", 422, "datasets is empty")]
    [InlineData("spectrum", "{'datasets':['H1.hdf5']}", 422, "no dataset with that id")]
    [InlineData("spectrum", "{'datasets':['demo-H1']}", 422, "q = 20480 or less would fit")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':100,'fMax':3000}}", 422, "Nyquist")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':100,'fMin':1800}}", 422, "default fMax")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':100,'overlap':80}}", 422, "percentage")]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'spectrum':{'q':-3}}", 422, "q is -3")]
    [InlineData(
        "spectrum",
        "{'datasets':['demo-H1'],'gpsStart':900000000,'gpsEnd':32," + Fits + "}",
        422,
        "not a duration"
    )]
    [InlineData("spectrum", "{'datasets':['demo-H1'],'gpsEnd':32," + Fits + "}", 422, "No data lie within")]
    [InlineData("search", "{'datasets':['demo-H1'],'detectors':{'h1':{}}," + Fits + "}", 422, "Did you mean 'H1'?")]
    [InlineData("search", "{'datasets':['demo-H1']}", 422, "matched-search, which needs no q")]
    [InlineData("demo?pipeline=fast", "", 400, "Give matched or paper")]
    [InlineData("search", "{'datasets':['demo-H1'],'detectors':['H1']}", 400, "curly braces")]
    [InlineData(
        "search",
        "{'datasets':['demo-H1'],'detectors':{'H1':{'lines':'x'}}," + Fits + "}",
        422,
        "detectors.H1.lines names 'x'"
    )]
    [InlineData("search", "{'datasets':['demo-H1'],'detectors':{'H1':{'segments':[]}}," + Fits + "}", 422, "is empty")]
    [InlineData("search", "{'datasets':['demo-H1'],'search':{'confidenceLevel':95}}", 422, "percentage")]
    [InlineData(
        "search",
        "{'datasets':['demo-H1'],'spectrum':{'fMin':100,'fMax':101,'q':1000}}",
        422,
        "Widen the band"
    )]
    [InlineData("simulation", "{'detectors':['H1','H1']}", 422, "twice")]
    [InlineData("simulation", "{'detectors':['../x']}", 422, "capital letters")]
    [InlineData("simulation", "{'duration':-5,'sampleRate':-5}", 422, "sampleRate is -5")]
    [InlineData("simulation", "{'duration':0}", 422, "duration is 0")]
    [InlineData("simulation", "{'duration':1e8,'segments':100}", 422, "2106")]
    [InlineData("simulation", "{'segments':2000000000}", 422, "segments is")]
    [InlineData("simulation", "{'injections':[{'frequency':100}]}", 400, "'injections[0].coupling' is missing")]
    [InlineData("simulation", "{'injections':[{'frequency':3000,'coupling':1e-18}]}", 422, "Nyquist")]
    [InlineData("simulation", "{'injections':[{'frequency':100,'coupling':1e18}]}", 422, "coupling is")]
    [InlineData(
        "simulation",
        "{'detectors':['V1'],'injections':[{'frequency':100,'coupling':1e-18}]}",
        422,
        "tables.V1.response"
    )]
    [InlineData("forecast", "{'detectors':{}}", 422, "0 entries")]
    [InlineData("forecast", "{'detectors':{'H1':{}}}", 422, "has no segments")]
    [InlineData("forecast", "{'detectors':{'H1':{'durations':[-1]}}}", 422, "durations holds -1")]
    [InlineData("forecast", "{'detectors':{'H1':{'durations':[10]}}}", 422, "Lower q")]
    [InlineData("forecast", "{'detectors':{'H1':{'durations':[1e5]}},'minDuration':1e6}", 422, "minDuration")]
    [InlineData("forecast", "{'detectors':{'V1':{'durations':[1e5]}}}", 422, "detectors.V1.response")]
    public async Task AWrongJobIsRefusedWithItsCauseAndNotQueued(string kind, string body, int status, string words)
    {
        var before = (int)(await service.GetJsonAsync("jobs"))["total"]!;
        foreach (var route in new[] { $"jobs/{kind}", $"jobs/{kind}/estimate" })
        {
            Assert.Contains(
                words,
                await ProblemOfAsync(await service.PostAsync(route, body.Replace('\'', '"')), (HttpStatusCode)status)
            );
        }

        Assert.Equal(before, (int)(await service.GetJsonAsync("jobs"))["total"]!);
    }

    [Theory]
    [InlineData("jobs/nothing", 404, "no job with the id 'nothing'")]
    [InlineData("jobs/nothing/limits", 404, "no job")]
    [InlineData("jobs?limit=0", 400, "limit from 1")]
    [InlineData("jobs?status=done", 400, "succeeded")]
    [InlineData("jobs/JOB?wait=true", 400, "'wait' is 'true'")]
    [InlineData("jobs/JOB?wait=-1", 400, "wait is -1")]
    [InlineData("jobs/JOB/limits", 404, "has only")]
    [InlineData("jobs/JOB/candidates", 404, "has only")]
    [InlineData("jobs/JOB/spectra/2", 404, "from 0 to 1")]
    [InlineData("jobs/JOB/spectra/-1", 404, "from 0 to 1")]
    [InlineData("jobs/JOB/spectra/H1", 400, "whole number")]
    [InlineData("jobs/JOB/spectra/0?format=xls", 400, "json, csv")]
    [InlineData("jobs/JOB/spectra/0?f_min=3", 400, "Did you mean 'fMin'?")]
    [InlineData("jobs/JOB/spectra/0?fMin=1,5", 400, "'fMin' is '1,5'")]
    [InlineData("jobs/JOB/spectra/0?fMin=NaN", 400, "'fMin' is 'NaN'")]
    [InlineData("jobs/JOB/spectra/0?fMin=1&fMin=2", 400, "2 times")]
    [InlineData("jobs/JOB/spectra/0?fMin=300&fMax=200", 400, "fMin at most fMax")]
    [InlineData("jobs/JOB/spectra/0?maxPoints=0", 400, "at least 2")]
    public async Task AWrongQueryIsRefusedWithItsCause(string path, int status, string words)
    {
        var job = await service.RunAsync("jobs/spectrum", Requests.Small(await service.SimulateAsync()));
        Assert.Contains(
            words,
            await ProblemOfAsync(
                await service.Client.GetAsync(path.Replace("JOB", job.Id(), StringComparison.Ordinal)),
                (HttpStatusCode)status
            )
        );
    }

    [Fact]
    public async Task AnIdOfTheWrongThingIsRecognised()
    {
        var simulation = await service.RunAsync("jobs/simulation", "{}");
        var times = await service.UploadTableAsync("segments", "0 100\n");
        var narrow = await service.UploadTableAsync("response", "150 1e6\n300 1e6\n");
        async Task<string> RefusalOf(string fields) =>
            await ProblemOfAsync(
                await service.PostAsync("jobs/search", $"{{{Fits},{fields}}}".Replace('\'', '"')),
                HttpStatusCode.UnprocessableEntity
            );

        Assert.Contains("a job's id", await RefusalOf($"'datasets':['{simulation.Id()}']"));
        Assert.Contains("a table's id", await RefusalOf($"'datasets':['{times}']"));
        Assert.Contains(
            "is of the kind segments",
            await RefusalOf($"'datasets':['demo-H1'],'detectors':{{'H1':{{'response':'{times}'}}}}")
        );
        Assert.Contains(
            "covers 150 to 300 Hz",
            await RefusalOf($"'datasets':['demo-H1'],'detectors':{{'H1':{{'response':'{narrow}'}}}}")
        );
        Assert.Contains(
            "makes datasets",
            await ProblemOfAsync(
                await service.Client.GetAsync($"jobs/{simulation.Id()}/spectra"),
                HttpStatusCode.NotFound
            )
        );
    }

    [Fact]
    public async Task WhatIsLeftOutOrCountedOnceIsToldInWarnings()
    {
        var body = $"{{'datasets':['demo-H1','demo-H1'],'detectors':{{'H1':{{}},'L1':{{}}}},{Fits}}}".Replace(
            '\'',
            '"'
        );
        var estimate = await service.PostJsonAsync("jobs/search/estimate", body);

        Assert.Equal(2, (int)estimate["segments"]!);
        Assert.Contains("A dataset is listed more than once, and counts once.", estimate.Texts("warnings"));
        Assert.Contains(
            "The job has no data of L1, so its entry in detectors is not used.",
            estimate.Texts("warnings")
        );
    }

    [Fact]
    public async Task ALegacyCodePageIsRefusedAndNotGarbled()
    {
        var answer = await service.Client.PostAsync(
            "jobs/simulation",
            new ByteArrayContent(Encoding.Latin1.GetBytes("""{"name": "Größe"}"""))
        );
        Assert.Contains("UTF-8", await ProblemOfAsync(answer, HttpStatusCode.BadRequest));
    }

    [Fact]
    public async Task HarmlessLibertiesAreAccepted()
    {
        const string Body =
            "// from a notebook\r\n{\"datasets\": [\"demo-H1\"], \"name\": null, \"spectrum\": "
            + "{\"q\": "
            + "1e3, \"method\": \"ZeroSuppression\",},}";
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            var content = new ByteArrayContent([.. encoding.GetPreamble(), .. encoding.GetBytes(Body)])
            {
                Headers = { { "Content-Type", "application/x-www-form-urlencoded" } },
            };
            var filled = (await JsonOfAsync(await service.Client.PostAsync("jobs/spectrum/estimate", content)))[
                "request"
            ]!;
            Assert.Equal(
                """{"fMin":10,"fMax":1638.4,"q":1000,"overlap":0.8,"windowBeta":"""
                    + """30,"method":"zeroSuppression","threshold":1E-15,"epsilon":0.01}""",
                filled["spectrum"]!.ToJsonString()
            );
        }
    }
}
