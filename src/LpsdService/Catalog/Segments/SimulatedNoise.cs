using Lpsd.Timing;
using LpsdService.Catalog.Recipes;
using LpsdService.Records;

namespace LpsdService.Catalog.Segments;

/// <summary>
/// Remembers which simulated noise a job has taken. A seed, a detector, a rate and a segment's number decide the noise,
/// whatever the start, the length, the noise curve or the injections.
/// </summary>
internal sealed class SimulatedNoise
{
    /// <summary>Times count from the first sample of each series.</summary>
    private readonly Dictionary<(long Seed, string Detector, double SampleRate, int Index), SegmentList> taken = [];

    /// <summary>The times at which a dataset repeats noise that was taken.</summary>
    public SegmentList RepeatedIn(Dataset dataset) =>
        new(dataset.Content.Segments.Where(segment => segment.Recipe is not null).SelectMany(RepeatedIn));

    public void Take(Dataset dataset, IEnumerable<AnalysisSegment> parts)
    {
        foreach (var part in parts.Where(_ => dataset.Content.Source == DatasetSource.Simulation))
        {
            var (series, origin) = SeriesOf(dataset.Content.Segments[part.Segment]);
            var span = new SegmentList([Shifted(part.Span(), -origin.Nanoseconds)]);
            taken[series] = taken.GetValueOrDefault(series)?.Union(span) ?? span;
        }
    }

    private static ((long Seed, string Detector, double SampleRate, int Index) Series, GpsTime Origin) SeriesOf(
        DatasetSegment segment
    )
    {
        var recipe = SimulationRecipe.Of(segment);
        var whole = recipe.Segment;
        return (
            (whole.Seed, whole.Detector, whole.SampleRate, whole.Index),
            segment.GpsStart.AddSamples(-(recipe.Offset ?? 0), whole.SampleRate)
        );
    }

    private static GpsSpan Shifted(GpsSpan span, long nanoseconds) =>
        new(new GpsTime(span.Start.Nanoseconds + nanoseconds), new GpsTime(span.End.Nanoseconds + nanoseconds));

    private IEnumerable<GpsSpan> RepeatedIn(DatasetSegment segment)
    {
        var (series, origin) = SeriesOf(segment);
        var own = segment.SpanAt(series.SampleRate);
        var repeated = taken.GetValueOrDefault(series)?.Within(Shifted(own, -origin.Nanoseconds)) ?? [];
        return repeated.Select(span => Shifted(span, origin.Nanoseconds));
    }
}
