using System.Net;

namespace LpsdService.Tests.Matched;

[Collection(nameof(MatchedFixture))]
public sealed class MatchedForecastTests(MatchedFixture fixture)
{
    private readonly TestService service = fixture.Service;

    /// <summary>The limits are those of a NumPy program that takes the eigenvalues of the whole covariance.</summary>
    [Theory]
    [InlineData(100, 40, false, 7.549705e-18)]
    [InlineData(1000, 4000, false, 1.650521e-18)]
    [InlineData(1000, 4000, true, 1.478381e-18)]
    [InlineData(50, 400_000, false, 2.813882e-20)]
    public async Task TheWorkedCasesAreMet(double frequency, double span, bool coherent, double limit)
    {
        async Task<object> DetectorAsync(double asd, params (double, double)[] times) =>
            new
            {
                asd = await service.UploadTableAsync("asd", $"1 {asd}\n9000 {asd}\n"),
                segments = new[] { await MatchedFixture.TimesAsync(service, times) },
            };

        var job = await service.RunAsync(
            "jobs/forecast",
            new
            {
                pipeline = "matched",
                spectrum = new { fMin = frequency, fMax = frequency },
                search = new { coherent },
                detectors = new
                {
                    H1 = await DetectorAsync(5e-24, (0, 0.4 * span), (0.5 * span, span)),
                    L1 = await DetectorAsync(4e-24, (0.2 * span, span)),
                },
            }
        );

        var expected = Assert.Single((await service.GetJsonAsync($"jobs/{job.Id()}/limits")).Column("expected"));
        Assert.Equal(1, expected / limit, 0.01);
        Assert.DoesNotMatch("\"q\"|kappa", job.ToJsonString());
    }

    [Fact]
    public async Task DurationsFollowOneAnother()
    {
        async Task<double[]> ExpectedAsync(string durations)
        {
            var job = await service.RunAsync(
                "jobs/forecast",
                $$"""
                { "pipeline": "matched", "spectrum": { "fMin": 100, "fMax": 100.01 }, "minDuration": 10,
                  "detectors": { "H1": { "durations": {{durations}} }, "L1": { "durations": [5] } } }
                """
            );
            return (await service.GetJsonAsync($"jobs/{job.Id()}/limits")).Column("expected");
        }

        Assert.Equal(1, (await ExpectedAsync("[1000, 3000]"))[0] / (await ExpectedAsync("[4000]"))[0], 0.002);
    }

    [Theory]
    [InlineData(""" "pipeline": "matched", "spectrum": { "overlap": 0.2 } """, "\"pipeline\": \"paper\"")]
    [InlineData(""" "search": { "coherent": true } """, "\"pipeline\": \"matched\"")]
    [InlineData(""" "pipeline": "matched", "minDuration": 1e6 """, "Lower minDuration")]
    [InlineData(""" "pipeline": "matched", "spectrum": { "fMin": 1 } """, "at least 3 Hz")]
    public async Task WhatThePipelineCannotDoIsRefused(string fields, string remedy)
    {
        var answer = await service.PostAsync(
            "jobs/forecast",
            $$"""{ "detectors": { "H1": { "durations": [1e5] } }, {{fields}} }"""
        );

        Assert.Contains(remedy, await ServiceClient.ProblemOfAsync(answer, HttpStatusCode.UnprocessableEntity));
    }
}
