using System.Text.Json.Serialization;
using Lpsd.Timing;
using LpsdService.Jobs;

namespace LpsdService.Pipeline;

/// <summary>A job that reads datasets.</summary>
internal abstract record DataRequest : JobRequest
{
    /// <summary>Dataset ids. demo-H1 and demo-L1 need no upload: they are simulated noise with one signal.</summary>
    [JsonPropertyOrder(-1)]
    public required IReadOnlyList<string> Datasets { get; init; }

    [JsonPropertyOrder(-1)]
    public SpectrumSettings Spectrum { get; init; } = new();

    /// <summary>Use no data before this time.</summary>
    public GpsTime? GpsStart { get; init; }

    /// <summary>Use no data from this time on.</summary>
    public GpsTime? GpsEnd { get; init; }

    /// <summary>
    /// Whether to take spectra, backgrounds and sums that earlier jobs computed from the same data and parameters.
    /// </summary>
    public bool Reuse { get; init; } = true;
}

internal record DetectorTimes
{
    /// <summary>Ids of segment tables. Only the times that one of them lists are used.</summary>
    public IReadOnlyList<string>? Segments { get; init; }

    /// <summary>Ids of segment tables. The times that any of them lists are left out.</summary>
    public IReadOnlyList<string>? Vetoes { get; init; }

    /// <summary>
    /// The lowest and the highest frequency in Hz at which the strain is calibrated. A search gives no limit outside
    /// them. By default they follow from the detector and the sample rate.
    /// </summary>
    public IReadOnlyList<double>? ValidBand { get; init; }
}
