using Lpsd.DarkMatter;
using Lpsd.Matched.Diagnostics;
using Lpsd.Simulation;
using Lpsd.Spectra;
using Lpsd.Timing;
using LpsdService.Artifacts;
using LpsdService.Catalog.Recipes;
using LpsdService.Pipeline.Search;
using LpsdService.Records;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// What a matched search cannot use of its data, as far as their times tell before any strain is read.
/// </summary>
internal static class DataLosses
{
    public static bool IsUsable(PlannedSegment planned, FrequencyBand band) =>
        MatchedLayouts.SegmentOf(planned).IsUsableIn(band);

    public static IEnumerable<string> Warnings(IReadOnlyList<PlannedSegment> segments, FrequencyBand band, JobData data)
    {
        var byDetector = segments.GroupBy(
            segment => segment.Source.Detector,
            segment => MatchedLayouts.SegmentOf(segment)
        );
        foreach (var warning in byDetector.SelectMany(own => FindingWarnings.OfUnusable(own.Key, [.. own], band)))
        {
            yield return warning;
        }

        if (SimulatedFields(segments.Where(segment => IsUsable(segment, band)), data) is > 1 and var fields)
        {
            yield return $"The injections in these data were simulated in {fields} independent parts, so their field "
                + "jumps in phase from one to the next, as no real field does. Where parts lie within a coherence time "
                + "(1e6/f), a matched search sees too little of it. For one field through all gaps, run one simulation "
                + "over listed times, with tables.DETECTOR.segments.";
        }
    }

    /// <param name="series">Those of the search.</param>
    public static List<PlannedSeriesTime> TimesOf(
        List<(string Detector, ObservingRun Run)> series,
        JobData data,
        SegmentRuns runs
    )
    {
        var offered = (
            from dataset in data.Datasets
            where series.Exists(one => one.Detector == dataset.Detector)
            let rules = data.RulesOf(dataset)
            from segment in dataset.Content.Segments
            from span in rules.Allowed.Within(segment.SpanAt(dataset.SampleRate))
            select (dataset.Detector, rules.Vetoes, Span: span, Run: runs.RunOf(dataset.Id, span))
        ).ToLookup(time => time.Run);
        return series.ConvertAll(one =>
        {
            var all = new SegmentList(offered[one.Run].Select(time => time.Span)).Spans;
            var vetoed = offered[one.Run]
                .Where(time => time.Detector == one.Detector)
                .SelectMany(time => time.Vetoes.Within(time.Span));
            return new PlannedSeriesTime(
                one.Detector,
                one.Run,
                all.Count == 0 ? 0 : all[^1].End - all[0].Start,
                new SegmentList(vetoed).Duration
            );
        });
    }

    /// <summary>A seed, a segment's number, its start and its length decide a simulated field.</summary>
    private static int SimulatedFields(IEnumerable<PlannedSegment> segments, JobData data) =>
        (
            from segment in segments
            let dataset = data.DatasetOf(segment.Source)
            where dataset.Content.Source == DatasetSource.Simulation
            let stored = dataset.Content.Segments[segment.Source.Segment]
            let recipe = SimulationRecipe.Of(stored)
            where recipe.Segment.Signals.Any(signal => signal.Shape == SignalShape.Halo)
            let start = stored.GpsStart.AddSamples(-(recipe.Offset ?? 0), dataset.SampleRate)
            select (
                recipe.Segment.Seed,
                recipe.Segment.Index,
                Math.Round(start.Seconds),
                Math.Round(recipe.Segment.Samples / dataset.SampleRate)
            )
        )
            .Distinct()
            .Count();
}
