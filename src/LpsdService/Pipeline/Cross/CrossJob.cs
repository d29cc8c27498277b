using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Pipeline.Cross;

internal static class CrossJob
{
    public static JobDefinition Definition { get; } =
        new JobDefinition<CrossSpectrumRequest, CrossPlanner>
        {
            Kind = new JobKind("CrossSpectrum"),
            Route = "/jobs/cross-spectrum",
            Summary = "Compute the cross-spectrum, coherence and phase between two datasets",
            Example = """
                {
                  "datasets": ["demo-H1", "demo-L1"],
                  "spectrum": { "fMin": 100, "fMax": 150, "q": 2000 },
                  "gpsStart": 900001536,
                  "gpsEnd": 900002576
                }
                """,
            Stages = [typeof(CrossStage), typeof(AverageStage)],
            Results = [ResultKind.CrossSpectrum, ResultKind.CrossAverage],
        };
}
