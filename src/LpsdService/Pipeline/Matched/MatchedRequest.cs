using System.Text.Json.Serialization;
using Lpsd.Inference;
using LpsdService.Pipeline.Search;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// A job that goes from strain of any length to limits and candidates, by the matched search. Only datasets is needed.
/// Of spectrum it takes fMin and fMax, which by default span all that any dataset is valid for from 10 to 5000 Hz. Of
/// search it takes all but limitMethod and the toys.
/// </summary>
internal sealed record MatchedRequest : DataRequest
{
    /// <summary>By detector name, such as H1.</summary>
    public Dictionary<string, SearchDetector> Detectors { get; init; } = [];

    public SearchOptions Search { get; init; } = new();

    /// <summary>Leave it out: a matched search always removes glitches, and needs no gap bridged.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Gating { get; init; }
}
