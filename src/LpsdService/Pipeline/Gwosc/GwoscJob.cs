using LpsdService.Catalog.Archive;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Pipeline.Gwosc;

internal static class GwoscJob
{
    public static JobDefinition Definition { get; } =
        new JobDefinition<GwoscRequest, GwoscPlanner>
        {
            Kind = new JobKind("Gwosc"),
            Route = "/datasets/gwosc",
            Summary = "List a run in GWOSC's archive, as one dataset for each detector. Jobs download what they need",
            Example = """{ "run": "O3a", "sampleRate": 4096, "gpsStart": 1238166018, "gpsEnd": 1238170114 }""",
            Stages = [typeof(ListingStage)],
        };
}
