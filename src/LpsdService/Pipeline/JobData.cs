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

    /// <summary>Warnings of the parts of the request that have no effect.</summary>
    private readonly List<string> unused;

    private JobData(List<Dataset> datasets, Dictionary<string, DetectorRules> rules, List<string> unused)
    {
        (Datasets, this.rules, this.unused) = (datasets, rules, unused);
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
        var unused = detectors.SelectMany(entry =>
            present.Contains(entry.Key)
                ? StrayVetoes(entry.Key, entry.Value.Vetoes ?? [], datasets, inputs, tables)
                : [$"The job has no data of {UserText.Shorten(entry.Key)}, so its entry in detectors is not used."]
        );
        return new JobData(datasets, rules, [.. unused]);
    }

    public Dataset DatasetOf(AnalysisSegment segment) => byId[segment.Dataset];

    public DetectorRules RulesOf(Dataset dataset) => rules[dataset.Detector];

    /// <summary>See <see cref="SegmentSelection.Select"/>.</summary>
    public SelectedSegments Select(FrequencyBand band, bool isSearch, bool bridgeGaps)
    {
        var selected = SegmentSelection.Select(Datasets, detector => rules[detector], band, isSearch, bridgeGaps);
        Datasets.ForEach(dataset => SimulationRecipe.RequireBand(dataset, band));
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

    /// <summary>A table wholly before or after the data is of another run, or counts from the data's start.</summary>
    private static IEnumerable<string> StrayVetoes(
        string detector,
        IReadOnlyList<string> ids,
        List<Dataset> datasets,
        JobInputs inputs,
        TableStore tables
    )
    {
        var field = $"detectors.{detector}.vetoes";
        var data = new SegmentList(
            from dataset in datasets
            where dataset.Detector == detector
            from segment in dataset.Content.Segments
            select segment.SpanAt(dataset.SampleRate)
        ).Extent;
        foreach (var (index, id) in ids.Index())
        {
            if (inputs.Times([id], field, tables).Extent is { } listed && data?.Intersect(listed) is null)
            {
                yield return $"{field}[{index}] vetoes nothing: it runs from {listed}, and the data from {data}. "
                    + "Check that it is of this run, and in GPS seconds.";
            }
        }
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
