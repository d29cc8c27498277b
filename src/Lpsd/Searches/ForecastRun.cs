using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Matched.Forecasting;
using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Spectra;
using Lpsd.Timing;

namespace Lpsd.Searches;

/// <summary>Takes a caller's plans through the forecast of either search.</summary>
internal sealed class ForecastRun
{
    private readonly Dictionary<string, FrequencyCurve> noise = [];
    private readonly List<SegmentTime> times = [];
    private readonly ComputeContext context;

    public ForecastRun(List<ObservingPlan> plans, ComputeContext context)
    {
        this.context = context;
        foreach (var plan in plans)
        {
            var detector = SearchSettings.NameOf(plan.Detector);
            InputException.Require(
                noise.TryAdd(detector, plan.Asd),
                $"{detector} has two plans, so its data could count twice. Give it one, with all its segments."
            );
            InputException.Require(
                plan.Segments.Count > 0 && plan.Segments.All(segment => segment.Start < segment.End),
                $"The plan of {detector} has no segments, or one that does not end after its start. Give GPS times."
            );
            var spans = new SegmentList(plan.Segments.Select(segment => new GpsSpan(segment.Start, segment.End))).Spans;
            times.AddRange(spans.Select(span => SegmentTime.Of(detector, span)));
        }

        InputException.Require(plans.Count > 0, "There is nothing to forecast. Give at least one plan.");
    }

    public LimitCurves OfPaper(PaperSearchSettings settings)
    {
        var (options, series) = (settings.ToOptions(), SeriesOf(times));
        var model = new SearchModel(
            settings.Spectrum,
            options,
            settings.SetupsOf(series.Select(own => own.Key), options.Model)
        );
        var forecast = new Forecast(
            model,
            [
                .. from own in series
                select new PlannedData(
                    own.Key.Detector,
                    noise[own.Key.Detector],
                    [.. own.Select(time => time.Duration)],
                    own.Key.Run
                ),
            ]
        );
        RequireMemory(model.Grid);
        return new LimitCurves(model.Grid, forecast.Compute(0, model.Grid.Count, context), forecast.Warnings(times));
    }

    public LimitCurves OfMatched(MatchedSearchSettings settings)
    {
        var used = times.FindAll(time => time.Duration >= MatchedSegment.ShortestSeconds);
        InputException.Require(
            used.Count > 0,
            $"No segment lasts the {MatchedSegment.ShortestSeconds} s that a matched search needs. Give longer ones."
        );
        var (options, series, band) = (settings.ToOptions(), SeriesOf(used), settings.BandWithin(FrequencyBand.All));
        var origin = used.Min(time => time.Start);
        Interval IntervalOf(SegmentTime time) => new(time.Start - origin, time.Start - origin + time.Duration);

        var grid = MatchedGrid.For(band, used.Max(time => IntervalOf(time).End), options.Halo());
        var model = new MatchedModel(
            options,
            settings.SetupsOf(series.Select(own => own.Key), options.Model),
            band,
            grid
        );
        var forecast = new MatchedForecast(
            model,
            [.. series.Select(own => new PlannedSeries(noise[own.Key.Detector], [.. own.Select(IntervalOf)]))]
        );
        RequireMemory(grid);
        return new LimitCurves(grid, forecast.Compute(0, grid.Count, context), model.Warnings(isForecast: true));
    }

    private static ILookup<(string Detector, ObservingRun Run), SegmentTime> SeriesOf(List<SegmentTime> times) =>
        times.ToLookup(time => (time.Detector, ObservingRuns.Of(time.Start, time.Duration)));

    private void RequireMemory(FrequencyGrid grid) =>
        context.RequireMemory((long)grid.Count * LimitColumns.BytesPerBin);
}
