namespace LpsdService.Pipeline.Cross;

/// <summary>
/// A job that compares exactly two datasets of one sample rate, over the times that both cover. They may be two
/// channels of one detector. The phase is that of the second less that of the first.
/// </summary>
internal sealed record CrossSpectrumRequest : DataRequest
{
    /// <summary>By detector name, such as H1. A time that is left out of either dataset is left out of both.</summary>
    public Dictionary<string, DetectorTimes> Detectors { get; init; } = [];
}
