using LpsdService.Plots;
using LpsdService.Results;
using Microsoft.AspNetCore.Mvc;

namespace LpsdService.Api;

/// <summary>The query parameters of the result routes. Any other is refused.</summary>
internal sealed class ResultQuery
{
    /// <summary>
    /// json by default. Spectra, cross-spectra and limits also come as csv, txt, hdf5, png and svg, and limits as
    /// axionlimits and hepdata.
    /// </summary>
    [FromQuery(Name = "format")]
    public string? Format { get; init; }

    /// <summary>The lowest frequency to include, in Hz.</summary>
    [FromQuery(Name = "fMin")]
    public double? FMin { get; init; }

    /// <summary>The highest frequency to include, in Hz.</summary>
    [FromQuery(Name = "fMax")]
    public double? FMax { get; init; }

    /// <summary>
    /// Thin a spectrum or limits to at most this many rows; the answer says how. Without it, every bin comes back.
    /// </summary>
    [FromQuery(Name = "maxPoints")]
    public int? MaxPoints { get; init; }

    /// <summary>
    /// For a plot of limits, the ids of up to 8 other jobs or tables of published limits. For a plot of a spectrum, one
    /// other, as JOB/INDEX.
    /// </summary>
    [FromQuery(Name = "overlay")]
    public string[]? Overlay { get; init; }

    /// <summary>A plot's width, from 280 to 3000; 900 by default.</summary>
    [FromQuery(Name = "width")]
    public int? Width { get; init; }

    /// <summary>A plot's height, from 200 to 3000; by default what suits its content.</summary>
    [FromQuery(Name = "height")]
    public int? Height { get; init; }

    /// <summary>The pixels of a png for each unit of width and height, from 1 to 4; 2 by default.</summary>
    [FromQuery(Name = "scale")]
    public double? Scale { get; init; }

    /// <summary>false leaves out a plot's titles and notes, for a paper that has a caption of its own.</summary>
    [FromQuery(Name = "captions")]
    public bool? Captions { get; init; }

    public Selection ToSelection() => new(FMin, FMax, MaxPoints);

    public PlotOptions ToPlotOptions()
    {
        // Overlays may come as several parameters, or as one with commas.
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var overlays = (Overlay ?? []).SelectMany(ids => ids.Split(',', Tidy)).Distinct();
        return new PlotOptions([.. overlays], Width, Height, Scale) { HasCaptions = Captions ?? true };
    }
}
