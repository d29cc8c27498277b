using Lpsd.Timing;

namespace LpsdService.Catalog.Archive;

/// <summary>Strain in GWOSC's archive. Jobs download its files as they need them.</summary>
internal sealed record GwoscRequest
{
    /// <summary>An observing run such as O3, a part of one such as O3a, or a release such as O3a_16KHZ_R1.</summary>
    public required string Run { get; init; }

    public IReadOnlyList<string> Detectors { get; init; } = ["H1", "L1"];

    /// <summary>In Hz: 16384 or 4096.</summary>
    public double SampleRate { get; init; } = 16384;

    /// <summary>By default the start of the run.</summary>
    public GpsTime? GpsStart { get; init; }

    /// <summary>By default the end of the run.</summary>
    public GpsTime? GpsEnd { get; init; }

    /// <summary>The name of the new datasets.</summary>
    public string? Name { get; init; }
}
