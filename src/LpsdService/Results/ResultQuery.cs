using Microsoft.AspNetCore.Mvc;

namespace LpsdService.Results;

/// <summary>The query parameters of the result routes. Any other is refused.</summary>
internal sealed class ResultQuery : Plots.PlotQuery
{
    /// <summary>json by default. Spectra and limits also come as csv, txt, hdf5, png and svg, and limits as axionlimits and hepdata.</summary>
    [FromQuery(Name = "format")]
    public string? Format { get; init; }

    /// <summary>The lowest frequency to include, in Hz.</summary>
    [FromQuery(Name = "fMin")]
    public double? FMin { get; init; }

    /// <summary>The highest frequency to include, in Hz.</summary>
    [FromQuery(Name = "fMax")]
    public double? FMax { get; init; }

    /// <summary>Thin a spectrum or limits to at most this many rows; the answer says how. Without it, every bin comes back.</summary>
    [FromQuery(Name = "maxPoints")]
    public int? MaxPoints { get; init; }
}
