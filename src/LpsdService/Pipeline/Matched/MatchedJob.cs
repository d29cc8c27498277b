using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Pipeline.Matched;

internal static class MatchedJob
{
    public static JobDefinition Definition { get; } =
        new JobDefinition<MatchedRequest, MatchedPlanner>
        {
            Kind = new JobKind("MatchedSearch"),
            Route = "/jobs/matched-search",
            Summary =
                "Search a whole run for dark matter, filtered with the signal's line shape: candidates and limits",
            Example = """
                {
                  "name": "Matched demo",
                  "datasets": ["demo-H1", "demo-L1"],
                  "spectrum": { "fMin": 80, "fMax": 200 },
                  "gpsEnd": 900002048,
                  "search": { "confidenceLevel": 0.95 }
                }
                """,
            Stages =
            [
                typeof(PreparationStage),
                typeof(WeightStage),
                typeof(SumStage),
                typeof(CleanupStage),
                typeof(ScanStage),
                typeof(ReportStage),
            ],
            Results =
            [
                ResultKind.Limits,
                ResultKind.Candidates,
                ResultKind.Candidate,
                ResultKind.Noise,
                ResultKind.Sensitivity,
                ResultKind.Livetime,
            ],
        };

    /// <summary>It ends with the first segment, since the second has a field of its own.</summary>
    public static MatchedRequest DemoRequest => StoredJson.Deserialize<MatchedRequest>(Definition.Example);
}
