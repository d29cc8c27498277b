using Lpsd.DarkMatter;
using Lpsd.Timing;
using LpsdService.Catalog;
using LpsdService.Catalog.Recipes;

namespace LpsdService.Pipeline.Search;

/// <summary>Tells to which observing run each segment of a search belongs.</summary>
internal sealed class SegmentRuns
{
    /// <summary>
    /// By dataset, and null for recorded data. A simulation's times are arbitrary, so its recipe names the run.
    /// </summary>
    private readonly Dictionary<string, ObservingRun?> simulated;

    public SegmentRuns(JobData data) =>
        simulated = data
            .Datasets.DistinctBy(dataset => dataset.Id)
            .ToDictionary(dataset => dataset.Id, SimulationRecipe.RunOf);

    public ObservingRun RunOf(AnalysisSegment segment) => RunOf(segment.Dataset, segment.Span());

    public ObservingRun RunOf(string dataset, GpsSpan span) =>
        simulated[dataset] ?? ObservingRuns.Of((double)span.Start.Seconds, span.Duration);

    /// <summary>The data in each run, without the simulated, which have no instrumental lines.</summary>
    public List<RunSpan> Recorded(IEnumerable<AnalysisSegment> segments) =>
        [
            .. from segment in segments
            where simulated[segment.Dataset] is null
            group segment.Span() by RunOf(segment) into run
            select new RunSpan(
                run.Key,
                (double)run.Min(span => span.Start.Seconds),
                (double)run.Max(span => span.End.Seconds)
            ),
        ];
}
