using Lpsd;
using LpsdService.Catalog.Files;
using LpsdService.Catalog.Imports;
using LpsdService.Storage;

namespace LpsdService.Pipeline.Import;

/// <summary>An import's request, and how its files are shared out. It is stored as JSON, so its names stay.</summary>
internal sealed record ImportPlan : ImportRequest
{
    /// <summary>The readers' buffers, in any of its tasks.</summary>
    public const long ReadingBytes = 64 << 20;

    public const string OpenedFile = "opened.json";

    public ImportPlan() { }

    [System.Diagnostics.CodeAnalysis.SetsRequiredMembers]
    public ImportPlan(ImportRequest request)
        : base(request) { }

    /// <summary>
    /// For each task that reads, the path from which on the files are its own. Empty where one task does it all.
    /// </summary>
    public IReadOnlyList<string> FirstPaths { get; init; } = [];

    public static string SeriesFile(int batch) => $"series-{batch}.json";

    public static string ReadFile(int batch) => $"read-{batch}.json";

    /// <summary>The files are looked up again when the import starts.</summary>
    public List<FoundFile> FindFiles(DatasetImporter importer, ImportRoots roots)
    {
        try
        {
            return importer.Check(this);
        }
        catch (InputException refusal)
        {
            // The request passed this check when it was posted, so its files have gone since.
            throw new StorageAwayException(refusal.Message) { LooksDeleted = roots.SeemMounted };
        }
    }
}
