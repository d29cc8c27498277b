using Lpsd.DarkMatter;
using Lpsd.Formats.Tables;
using Lpsd.Inference;
using Lpsd.Matched.Forecasting;
using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Spectra;

namespace Lpsd.Validation.Matched;

/// <summary>
/// Both searches' forecasts for the segment lists and noise curves of O3, with the built-in responses.
/// </summary>
internal static class MatchedForecastStudy
{
    private const double PaperMinDuration = 1e5;

    public static void Print(PublicData data)
    {
        Table.Begin(
            "Hz",
            "gain of the paper's search on all segments",
            "gain of the matched search",
            "its Λ⁻¹ in GeV⁻¹",
            "√(1.96/√F)",
            "further gain if coherent"
        );
        List<PlannedSeries> series =
        [
            .. PublicData.Detectors.Select(name => new PlannedSeries(
                data.O3(name, 0).Asd,
                [
                    .. data.O3Spans(name)
                        .Select(span => new Interval((double)span.Start.Seconds, (double)span.End.Seconds)),
                ]
            )),
        ];
        var span = series.Max(planned => planned.Segments[^1].End) - series.Min(planned => planned.Segments[0].Start);
        foreach (var frequency in new double[] { 11, 21, 55, 144, 1331 })
        {
            double Paper(double overlap, double minDuration)
            {
                var spectrum = new SpectrumOptions
                {
                    FMin = frequency,
                    FMax = frequency * 1.001,
                    Overlap = overlap,
                };
                var model = new SearchModel(spectrum, new SearchOptions(), SimulatedRun.Pair);
                return new Forecast(model, [.. PublicData.Detectors.Select(name => data.O3(name, minDuration))])
                    .Compute(0, 1)
                    .Expected[0];
            }

            var band = new FrequencyBand(frequency, frequency);
            MatchedForecast Matched(bool coherent) =>
                new(
                    new MatchedModel(
                        new SearchOptions(),
                        SimulatedRun.Pair,
                        band,
                        MatchedGrid.For(band, span, HaloShape.Standard),
                        coherent
                    ),
                    series
                );

            var (paper, matched) = (Paper(0.2, PaperMinDuration), Matched(coherent: false).Compute(0, 1).Expected[0]);
            Table.Row(
                $"{frequency}",
                $"{paper / Paper(new SpectrumOptions().Overlap, 0):F2}",
                $"{paper / matched:F2}",
                $"{matched:G3}",
                $"{Math.Sqrt(1.96 / Math.Sqrt(Matched(coherent: false).Information(frequency))):G3}",
                $"{matched / Matched(coherent: true).Compute(0, 1).Expected[0]:F2}"
            );
        }
    }
}
