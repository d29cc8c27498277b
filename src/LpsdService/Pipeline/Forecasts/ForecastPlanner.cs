using Lpsd;
using Lpsd.DarkMatter;
using Lpsd.Formats.Tables;
using Lpsd.Inference;
using Lpsd.Matched.Layout;
using Lpsd.Spectra;
using Lpsd.Timing;
using LpsdService.Artifacts;
using LpsdService.Catalog;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Pipeline.Forecasts;

internal sealed class ForecastPlanner(
    IDbContextFactory<LpsdDbContext> databases,
    TableStore tables,
    ForecastModels forecasts,
    AnalysisDrafts drafts
) : IJobPlanner<ForecastRequest>
{
    private const int MaxDetectors = 16;
    private const double MaxDuration = 1e9;
    private const int BinsPerRange = 1 << 18;

    // Rough costs on a current core. They weigh progress, and choose a task's queue.
    private const double TaskCpuSeconds = 0.01;
    private const double CpuSecondsPerBin = 1.5e-6;
    private const double MatchedCpuSecondsPerRange = 0.2;

    public JobDraft Plan(ForecastRequest request)
    {
        Validate(request);
        if (request.Pipeline == SearchPipeline.Matched)
        {
            request = request with { MinDuration = Math.Max(request.MinDuration, MatchedSegment.ShortestSeconds) };
        }

        var inputs = new JobInputs(databases);
        var requested = request.Detectors.ToDictionary(
            entry => entry.Key,
            entry => entry.Value.WithDefaults(entry.Key)
        );
        var segments = requested
            .SelectMany(entry => SegmentsOf(entry.Key, entry.Value, inputs))
            .Where(segment => segment.Time.Duration >= request.MinDuration)
            .ToList();
        var times = segments.ConvertAll(segment => segment.Time);
        List<PlannedDetector> detectors =
        [
            .. from entry in requested
            let own = segments.FindAll(segment => segment.Time.Detector == entry.Key)
            select new PlannedDetector(entry.Key, entry.Value.Response, entry.Value.Calibration, null)
            {
                CalibrationDirection = entry.Value.CalibrationDirection!.Value,
                Asd = entry.Value.Asd,
                Durations = own.ConvertAll(segment => segment.Time.Duration),
                DurationRuns = own.ConvertAll(segment => segment.Run),
                Starts =
                    request.Pipeline == SearchPipeline.Matched ? own.ConvertAll(segment => segment.Time.Start) : [],
            },
        ];
        var (plan, warnings) =
            request.Pipeline == SearchPipeline.Matched
                ? PlanMatched(request, detectors, times, inputs)
                : PlanPaper(request, detectors, times, inputs);
        var tasks = plan.Ranges.Select(
            (range, index) =>
                new TaskDraft(
                    ForecastStage.Name,
                    index,
                    TaskCpuSeconds + (plan.IsMatched() ? MatchedCpuSecondsPerRange : range.Count * CpuSecondsPerBin)
                )
                {
                    MemoryBytes = LimitFile.MemoryBytes(range),
                    ResultBytes = (long)range.Count * LimitColumns.BytesPerBin,
                }
        );
        var summary = new TaskDraft(ForecastSummaryStage.Name, 0, TaskCpuSeconds * plan.Ranges.Count);
        var filled = request with
        {
            Detectors = requested,
            Spectrum = SpectrumSettings.From(plan.Spectrum),
            Search = plan.Search!.Options,
        };
        return AnalysisDrafts.Of(filled, plan, [.. tasks, summary], inputs) with
        {
            Warnings = [.. Warnings(detectors), .. DefaultRuns(request), .. warnings],
            Segments = times.Count,
        };
    }

    private static void Validate(ForecastRequest request)
    {
        var twice = request
            .Detectors.Keys.GroupBy(name => name.ToUpperInvariant())
            .FirstOrDefault(names => names.Count() > 1);
        var problem = request switch
        {
            { Detectors.Count: 0 or > MaxDetectors } => $"detectors has {request.Detectors.Count} entries. "
                + $"Give 1 to {MaxDetectors}, such as {{\"H1\": {{\"durations\": [100000]}}}}.",
            { MinDuration: < 0 } => $"minDuration is {request.MinDuration}. Give a length in seconds, or leave it out.",
            { Search.ToyBins: not 0 } =>
                "toyBins checks a search against its data, and a forecast has none. Leave it out.",
            _ when twice is not null => $"detectors names {UserText.Shorten(twice.Key)} twice, so its data would count "
                + "twice. Give it once, with all its segment tables.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }

    private static IEnumerable<string> Warnings(List<PlannedDetector> detectors)
    {
        foreach (var detector in detectors)
        {
            if (detector.Asd is null)
            {
                yield return $"{detector.Name} uses a smooth O3-like noise curve without lines. "
                    + $"For a real detector, give a table in detectors.{detector.Name}.asd.";
            }

            if (detector.Durations.Count == 0)
            {
                yield return $"No segment of {detector.Name} is as long as minDuration, so it adds nothing.";
            }
        }
    }

    private static IEnumerable<string> DefaultRuns(ForecastRequest request) =>
        from entry in request.Detectors
        where request.Search.Model.NeedsResponse && entry.Value is { Run: null, Response: null, Durations.Count: > 0 }
        select $"The durations of {entry.Key} have no times, and count as data of {ForecastDetector.DefaultRun}. "
            + $"For the response of another run, give detectors.{entry.Key}.run.";

    private (AnalysisPlan, List<string> Warnings) PlanPaper(
        ForecastRequest request,
        List<PlannedDetector> detectors,
        List<SegmentTime> times,
        JobInputs inputs
    )
    {
        PaperSettings.RefuseCoherence(request.Search, "set \"pipeline\": \"matched\"");
        var options = request.Spectrum.Over(new SpectrumOptions());
        var plan = PlanOn(new FrequencyGrid(options), options, new SearchPlan(request.Search, detectors), times.Count);
        var (model, forecast) = forecasts.Open(plan, inputs);
        List<string> warnings = [.. forecast.Warnings(times)];
        var search = plan.Search!.CompletedBy(model);
        return (plan with { Search = search, Ranges = BinRange.Split(plan.Grid.Count, BinsPerRange) }, warnings);
    }

    private (AnalysisPlan, List<string> Warnings) PlanMatched(
        ForecastRequest request,
        List<PlannedDetector> detectors,
        List<SegmentTime> times,
        JobInputs inputs
    )
    {
        PaperSettings.Refuse(request.Spectrum, request.Search, "set \"pipeline\": \"paper\"");
        InputException.Require(
            times.Count > 0,
            $"No segment lasts {request.MinDuration} s. Lower minDuration, or give longer segments; "
                + $"a matched search needs at least {MatchedSegment.ShortestSeconds} s."
        );
        AnalysisDrafts.RequireMatchedTime(times.Sum(time => time.Duration));
        var options = request.Spectrum.Over(new SpectrumOptions());
        var span = times.Max(time => time.Start + time.Duration) - times.Min(time => time.Start);
        var plan = PlanOn(
            MatchedGrid.For(new FrequencyBand(options.FMin, options.FMax), span, request.Search.Halo()),
            options,
            new SearchPlan(request.Search, detectors.FindAll(detector => detector.Durations.Count > 0))
            {
                Pipeline = SearchPipeline.Matched,
            },
            times.Count
        );
        var (model, forecast) = forecasts.OpenMatched(plan, inputs);
        var search = plan.Search!.CompletedBy(model) with
        {
            Options = model.Options with { Coherent = model.IsCoherent },
        };
        return (
            plan with
            {
                Search = search,
                Ranges = BinRange.Split(plan.Grid.Count, forecast.BinsPerGroup),
            },
            [.. model.Warnings(isForecast: true)]
        );
    }

    private AnalysisPlan PlanOn(FrequencyGrid grid, SpectrumOptions options, SearchPlan search, int segments)
    {
        drafts.RequireSize(search.Pipeline, grid.Count, segments);
        return new AnalysisPlan
        {
            Spectrum = options,
            Grid = StoredGrid.From(grid),
            Inputs = [],
            Search = search,
        };
    }

    private List<(SegmentTime Time, ObservingRun Run)> SegmentsOf(
        string name,
        ForecastDetector detector,
        JobInputs inputs
    )
    {
        if (detector.Segments.Count + detector.Durations.Count == 0)
        {
            throw new InputException(
                $"detectors.{name} has no segments. List ids of segment tables in its field segments, or lengths in "
                    + "seconds in durations."
            );
        }

        var spans = new SegmentList(
            detector.Segments.SelectMany(id =>
                tables.Segments(inputs.Table(id, TableKind.Segments, $"detectors.{name}.segments")).Spans
            )
        ).Spans;
        var segments = spans
            .Select(span => SegmentTime.Of(name, span))
            .Select(time => (time, detector.Run ?? ObservingRuns.Of(time.Start, time.Duration)))
            .ToList();

        // Data not yet taken count as following one another, at the same time in all detectors, which is the cautious
        // case for coherence.
        var start = (double)GpsTime.MaxSeconds;
        foreach (var duration in detector.Durations)
        {
            if (duration is not (> 0 and <= MaxDuration))
            {
                throw new InputException(
                    $"detectors.{name}.durations holds {duration}. "
                        + $"Give lengths in seconds, above 0 and up to {MaxDuration:G1}."
                );
            }

            segments.Add((new SegmentTime(name, start, duration), detector.Run ?? ForecastDetector.DefaultRun));
            start += duration;
        }

        return segments;
    }
}
