using Lpsd;
using Lpsd.Spectra;
using Lpsd.Timing;
using LpsdService.Artifacts;
using LpsdService.Catalog;
using LpsdService.Catalog.Recipes;
using LpsdService.Catalog.Segments;
using LpsdService.Common;
using LpsdService.Records;

namespace LpsdService.Pipeline;

/// <summary>The datasets that a request names, and its rules for which of their data to use.</summary>
internal sealed class JobData
{
    private readonly Dictionary<string, Dataset> byId;
    private readonly Dictionary<string, DetectorRules> rules;
    private readonly List<string> unusedEntries;

    private JobData(List<Dataset> datasets, Dictionary<string, DetectorRules> rules, IEnumerable<string> entries)
    {
        (Datasets, this.rules, unusedEntries) = (datasets, rules, [.. entries.Except(rules.Keys)]);
        byId = datasets.DistinctBy(dataset => dataset.Id).ToDictionary(dataset => dataset.Id);
    }

    /// <summary>As the request lists them.</summary>
    public List<Dataset> Datasets { get; }

    public IEnumerable<string> Detectors => Datasets.Select(dataset => dataset.Detector).Distinct();

    public static JobData Open<TDetector>(
        DataRequest request,
        Dictionary<string, TDetector> detectors,
        JobInputs inputs,
        TableStore tables
    )
        where TDetector : DetectorTimes
    {
        InputException.Require(
            request.Datasets.Count > 0,
            "datasets is empty. List at least one id; POST /api/v1/datasets uploads a file, and demo-H1 needs none."
        );
        var datasets = inputs.Datasets(request.Datasets);
        List<string> present = [.. datasets.Select(dataset => dataset.Detector).Distinct()];

        // Settings for a further detector are harmless, unless they may have been meant for one that has none.
        if (!present.All(detectors.ContainsKey))
        {
            JobInputs.RequireKnownDetectors(detectors.Keys, present, "detectors");
        }

        var rules = present.ToDictionary(
            detector => detector,
            detector => RulesOf(request, detector, detectors.GetValueOrDefault(detector), inputs, tables)
        );
        return new JobData(datasets, rules, detectors.Keys);
    }

    public Dataset DatasetOf(AnalysisSegment segment) => byId[segment.Dataset];

    public DetectorRules RulesOf(Dataset dataset) => rules[dataset.Detector];

    /// <summary>See <see cref="SegmentSelection.Select"/>.</summary>
    public SelectedSegments Select(FrequencyBand band, bool isSearch, bool bridgeGaps)
    {
        var selected = SegmentSelection.Select(Datasets, detector => rules[detector], band, isSearch, bridgeGaps);
        Datasets.ForEach(dataset => SimulationRecipe.RequireBand(dataset, band));
        var unused = unusedEntries.Select(name =>
            $"The job has no data of {UserText.Shorten(name)}, so its entry in detectors is not used."
        );
        return selected with { Warnings = [.. selected.Warnings, .. unused] };
    }

    public PlannedSegment Planned(AnalysisSegment segment, int firstBin, int bins)
    {
        var dataset = DatasetOf(segment);
        return new PlannedSegment(segment, firstBin, bins)
        {
            ValidBand = RulesOf(dataset).ValidBandOf(dataset),
            MayBeFiltered = dataset.Content.Source != DatasetSource.Simulation,
        };
    }

    private static DetectorRules RulesOf(
        DataRequest request,
        string detector,
        DetectorTimes? given,
        JobInputs inputs,
        TableStore tables
    )
    {
        var field = $"detectors.{detector}";
        InputException.Require(
            !(request.GpsStart >= request.GpsEnd),
            $"gpsStart is {request.GpsStart} and gpsEnd is {request.GpsEnd}. "
                + "Give an end after the start, as a GPS time and not a duration."
        );
        InputException.Require(
            given?.Segments is not [],
            $"{field}.segments is empty, which would select no data. List a segment table's id, or leave the field out."
        );
        var validBand = given?.ValidBand switch
        {
            null => null,
            [>= 0 and var low, var high] when high > low => new FrequencyBand(low, high),
            _ => throw new InputException(
                $"{field}.validBand is no band. Give its lowest and its highest frequency in Hz, such as [10, 5000]."
            ),
        };
        var span = new GpsSpan(request.GpsStart ?? GpsSpan.Always.Start, request.GpsEnd ?? GpsSpan.Always.End);
        var listed = given?.Segments is { } ids ? inputs.Times(ids, $"{field}.segments", tables) : SegmentList.Always;
        var vetoes = inputs.Times(given?.Vetoes ?? [], $"{field}.vetoes", tables);
        return new DetectorRules(new SegmentList(listed.Within(span)), vetoes, validBand);
    }
}
