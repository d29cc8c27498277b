namespace LpsdService.Pipeline.Spectra;

/// <summary>A job that computes the spectrum of each segment of some datasets.</summary>
internal abstract record StrainRequest : DataRequest
{
    /// <summary>
    /// Whether to remove glitches, and bridge gaps and vetoes of up to 30 s, without splitting a segment.
    /// </summary>
    public bool Gating { get; init; }
}

internal sealed record SpectrumRequest : StrainRequest
{
    /// <summary>By detector name, such as H1.</summary>
    public Dictionary<string, DetectorTimes> Detectors { get; init; } = [];
}
