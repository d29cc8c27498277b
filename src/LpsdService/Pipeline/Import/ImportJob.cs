using LpsdService.Catalog.Imports;
using LpsdService.Jobs;
using LpsdService.Records;

namespace LpsdService.Pipeline.Import;

internal static class ImportJob
{
    public static JobDefinition Definition { get; } =
        new JobDefinition<ImportRequest, ImportPlanner>
        {
            Kind = new JobKind("Import"),
            Route = "/datasets/import",
            Summary = "Read files in place under the import roots, as one dataset for each detector",
            Example = """{ "paths": ["."] }""",
            Stages = [typeof(OpeningStage), typeof(ReadingStage), typeof(ImportStage)],
        };
}
