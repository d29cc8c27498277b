using LpsdService.Plots.Drawing;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Plots.Figures;

/// <summary>A spectrum with its background, or two spectra with their residual.</summary>
internal static class SpectrumFigure
{
    public static Figure Of(string title, string subtitle, Axis band, Trace spectrum)
    {
        var panel = PanelOf(band, spectrum);
        var hasGaps = spectrum.Has(Background) && spectrum[Background].Any(double.IsNaN);
        return new Figure(title, subtitle, [panel])
        {
            Notes =
            [
                .. ThinningNote(spectrum),
                .. hasGaps ? ["The background has gaps where its fit excluded the data."] : Array.Empty<string>(),
            ],
        };
    }

    public static Panel PanelOf(Axis band, Trace spectrum)
    {
        List<Curve> curves = [CurveOf("Spectrum", Palette.Data, spectrum)];
        if (spectrum.HasValues(Background))
        {
            curves.Add(new Curve("Background", Palette.Fit, spectrum.X, spectrum.Y(Background)) { Width = 2 });
        }

        return DensityPanel(band, curves);
    }

    /// <param name="residual">Has ln(second/first) in its psd column.</param>
    /// <param name="isSameGrid">Whether each bin of one spectrum has a bin at the same frequency in the other.</param>
    public static Figure OfPair(
        Axis band,
        (string Name, Trace Trace) first,
        (string Name, Trace Trace) second,
        Trace residual,
        bool isSameGrid
    )
    {
        var densities = DensityPanel(
            band,
            [
                CurveOf($"A: {first.Name}", Palette.Data, first.Trace),
                CurveOf($"B: {second.Name}", Palette.Fit.WithAlpha(0.8), second.Trace),
            ]
        );
        var residuals = new Panel(
            band,
            Axis.LinearAround("ln(B/A)", "", [0, .. residual[Psd]]),
            [Curve.Level(null, Palette.Grey, band, 0), CurveOf(null, Palette.Ink, residual)]
        )
        {
            RelativeHeight = 0.45f,
        };
        var noResiduals = residuals with
        {
            Y = residuals.Y with { HasRange = false },
            Layers = [],
            Message = "The spectra share no bin in this band.",
        };
        var notes = ThinningNote(first.Trace.Bins > second.Trace.Bins ? first.Trace : second.Trace).ToList();
        if (!isSameGrid)
        {
            notes.Add(
                "The frequencies differ, "
                    + "so each bin of the finer spectrum is compared with the nearest bin of the other."
            );
        }

        Panel[] panels = [densities with { RelativeHeight = 0.8f }, residual.HasValues(Psd) ? residuals : noResiduals];
        return new Figure("Two spectra and their residual", "", panels) { SharesX = true, Notes = notes };
    }

    private static Curve CurveOf(string? legend, ScottPlot.Color colour, Trace trace) =>
        new(legend, colour, trace.X, trace.Y(Psd)) { Width = trace.Bins > 200 ? 1 : 1.6f };

    public static Panel DensityPanel(Axis band, List<Curve> curves)
    {
        var density = CommonAxes.Density(curves.SelectMany(curve => curve.Y));
        return new Panel(band, density, curves)
        {
            Message =
                density.HasRange ? null
                : curves.TrueForAll(curve => curve.X.Length == 0) ? CommonAxes.NoBins
                : "No usable data in this band.",
        };
    }

    private static IEnumerable<string> ThinningNote(Trace trace) =>
        trace.IsThinned
            ?
            [
                $"Thinned from {Notation.Count(trace.Bins, "bin")} to the highest and lowest of each group, so that "
                    + "every line stays.",
            ]
        : trace.Bins > 0 ? [trace.UnthinnedNote]
        : [];
}
