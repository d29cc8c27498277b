using Lpsd.Background;
using LpsdService.Plots.Drawing;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Plots.Figures;

/// <summary>
/// One window of a background fit with its knots, beside the histogram of its residuals and their skew normal.
/// </summary>
internal static class WindowFigure
{
    private const string ResidualName = "ln(PSD / background)";

    /// <param name="spectrum">Every bin of the window.</param>
    /// <param name="histogram">Of the residuals that the search used; null if it used none.</param>
    public static Figure Of(
        string title,
        string subtitle,
        BackgroundWindow window,
        Trace spectrum,
        ResidualHistogram? histogram
    )
    {
        var spline = SplineOf(window);
        List<Layer> layers =
        [
            new Curve("Spectrum", Palette.Data.WithAlpha(0.6), spectrum.X, spectrum.Y(Psd)) { Width = 1 },
        ];
        if (spectrum.HasValues(Background))
        {
            layers.Add(new Curve("Background", Palette.Fit, spectrum.X, spectrum.Y(Background)) { Width = 2.5f });
        }

        if (spline.Length > 0)
        {
            layers.Add(
                new Curve("This window's spline", Palette.Accent, spectrum.Frequencies, spline)
                {
                    IsDashed = true,
                    Width = 1.3f,
                }
            );
            layers.Add(
                new Points(
                    Notation.Count(window.KnotValues.Count, "knot"),
                    Palette.Accent,
                    [.. window.KnotFrequencies],
                    [.. window.KnotValues]
                )
            );
        }

        // The margin keeps the outer knots whole.
        var band = CommonAxes.FrequencyOfBins(window.FMin, window.FMax, 0.04 * window.Bins * spectrum.LogStep);
        var fit = new Panel(band, CommonAxes.Density([.. spectrum[Psd], .. spline]), layers) { RelativeHeight = 0.85f };
        histogram = window.Excluded ? HistogramAbout(spline, window, spectrum) : histogram;
        return new Figure(title, subtitle, [fit, PanelOf(histogram) with { RelativeHeight = 0.85f }])
        {
            Notes = [.. NotesOn(window, histogram)],
        };
    }

    private static double[] SplineOf(BackgroundWindow window)
    {
        if (window.KnotValues.Count == 0)
        {
            return [];
        }

        var basis = new SplineBasis(window.Bins, bandBins: 1).SplinesWith(window.KnotValues.Count).Sampled;
        return
        [
            .. Enumerable
                .Range(0, window.Bins)
                .Select(bin =>
                    Math.Exp(window.KnotValues.Select((value, knot) => Math.Log(value) * basis[knot][bin]).Sum())
                ),
        ];
    }

    /// <summary>An excluded window has no stored background, but its own fit shows why it was excluded.</summary>
    private static ResidualHistogram? HistogramAbout(double[] spline, BackgroundWindow window, Trace spectrum)
    {
        double[] Constant(double value) => [.. Enumerable.Repeat(value, window.Bins)];
        return spline.Length > 0 && window is { Location: { } location, Scale: { } scale, Shape: { } shape }
            ? ResidualHistogram.Of(spectrum[Psd], spline, Constant(location), Constant(scale), Constant(shape))
            : null;
    }

    private static Panel PanelOf(ResidualHistogram? histogram)
    {
        if (histogram is null)
        {
            return new Panel(Axis.LinearAround(ResidualName, "", []), Axis.LinearAround("Bins", "", []), [])
            {
                Message = "This window has no fit, and so no residuals.",
            };
        }

        var (edges, counts, expected, _) = histogram;
        double[] sides = [.. counts.SelectMany((_, cell) => edges[cell..(cell + 2)])];
        var bars = new Band(
            "Residuals",
            Palette.PaleData,
            sides,
            new double[sides.Length],
            [.. counts.SelectMany(count => new double[] { count, count })]
        );
        var law = new Curve(
            "Skew normal",
            Palette.Ink,
            [.. counts.Select((_, cell) => (edges[cell] + edges[cell + 1]) / 2)],
            expected
        )
        {
            Width = 2,
        };
        var highest = Math.Max(5, Math.Max(counts.Max(), expected.Max()));
        return new Panel(
            new Axis(ResidualName, "", edges[0], edges[^1], IsLog: false),
            new Axis("Bins", "", 0, 1.08 * highest, IsLog: false),
            [bars, law]
        );
    }

    private static IEnumerable<string> NotesOn(BackgroundWindow window, ResidualHistogram? histogram)
    {
        if (window.Reason is { } reason)
        {
            yield return $"Excluded, because {new ExcludedBins(reason, 0, 0).Description}.";
        }

        if (window is { Location: { } location, Scale: { } scale, Shape: { } shape })
        {
            yield return $"Skew normal at the centre: location {Notation.Number(location)}, scale "
                + $"{Notation.Number(scale)}, shape {Notation.Number(shape)}.";
        }

        if (window.Chi2 is { } chi2)
        {
            yield return $"Reduced χ² = {Notation.Number(chi2)}, with {window.KeptBins} of {window.Bins} bins kept.";
        }

        if (histogram is { Outside: > 0 })
        {
            yield return $"Beyond the histogram: {Notation.Count(histogram.Outside, "bin")}.";
        }

        if (!window.Excluded)
        {
            yield return "The background blends overlapping windows, fitted without the bins nearest to each "
                + $"point{(window.Drifts.Count > 0 ? ", and adds each band's drift" : "")}.";
        }
    }
}
