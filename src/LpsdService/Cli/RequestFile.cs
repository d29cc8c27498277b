using Lpsd;
using Lpsd.Inference;
using Lpsd.Timing;
using LpsdService.Api.Http;
using LpsdService.Catalog.Imports;
using LpsdService.Common;
using LpsdService.Pipeline;
using LpsdService.Pipeline.Matched;
using LpsdService.Pipeline.Search;

namespace LpsdService.Cli;

/// <summary>What files may lack, and how to read them. The fields are those of <see cref="ImportRequest"/>.</summary>
internal sealed record ImportSettings(
    string? Detector = null,
    string? Channel = null,
    double? SampleRate = null,
    GpsTime? GpsStart = null,
    bool ReadSamples = false
);

/// <summary>
/// The settings of the search command: those of a <see cref="MatchedRequest"/> without its datasets, and with paths in
/// place of the ids of tables.
/// </summary>
internal sealed record RequestFile
{
    /// <summary>Anything larger is data that were named by mistake.</summary>
    private const int MostBytes = 1 << 20;

    public string? Name { get; init; }

    public ImportSettings Import { get; init; } = new();

    public SpectrumSettings Spectrum { get; init; } = new();

    public GpsTime? GpsStart { get; init; }

    public GpsTime? GpsEnd { get; init; }

    public Dictionary<string, SearchDetector> Detectors { get; init; } = [];

    public SearchOptions Search { get; init; } = new();

    /// <summary>The file that the arguments name, if any, with their options over it.</summary>
    public static RequestFile Of(SearchArguments arguments)
    {
        var file = arguments.RequestFile is { } path ? Read(path) : new RequestFile();
        return file with
        {
            Name = UserText.CheckName(file.Name),
            Import = file.Import with
            {
                Detector = arguments.Detector ?? file.Import.Detector,
                Channel = arguments.Channel ?? file.Import.Channel,
            },
            Spectrum = file.Spectrum with
            {
                FMin = arguments.FMin ?? file.Spectrum.FMin,
                FMax = arguments.FMax ?? file.Spectrum.FMax,
            },
            Search = file.Search with { Model = arguments.Model ?? file.Search.Model },
        };
    }

    public ImportRequest ToImport(IReadOnlyList<string> paths) =>
        new()
        {
            Paths = paths,
            Detector = Import.Detector,
            Channel = Import.Channel,
            SampleRate = Import.SampleRate,
            GpsStart = Import.GpsStart,
            ReadSamples = Import.ReadSamples,
        };

    /// <summary>It has no datasets yet, and still names its tables by their paths.</summary>
    public MatchedRequest ToSearch() =>
        new()
        {
            Name = Name,
            Datasets = [],
            Spectrum = Spectrum,
            GpsStart = GpsStart,
            GpsEnd = GpsEnd,
            Detectors = Detectors,
            Search = Search,
        };

    private static RequestFile Read(string path)
    {
        InputException.Require(File.Exists(path), $"There is no request file {path}. Correct --request.");
        InputException.Require(
            new FileInfo(path).Length <= MostBytes,
            $"{path} is too large for a request file. --request takes settings as JSON."
        );
        try
        {
            using var json = File.OpenRead(path);
            return (RequestFile)JsonBody.Read(json, typeof(RequestFile), "It");
        }
        catch (RefusalException refusal)
        {
            throw new InputException($"The request file {path} cannot be used. {refusal.Message}", refusal);
        }
    }
}
