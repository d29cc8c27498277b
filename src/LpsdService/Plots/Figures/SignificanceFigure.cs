using Lpsd.DarkMatter;
using LpsdService.Artifacts;
using LpsdService.Plots.Drawing;
using ScottPlot;

namespace LpsdService.Plots.Figures;

/// <summary>The local significance against frequency, with the threshold and the candidates.</summary>
internal static class SignificanceFigure
{
    /// <summary>
    /// Instrumental lines reach hundreds of σ. Above this, a linear axis would squeeze the noise and the threshold
    /// together.
    /// </summary>
    private const double HighestOnLinearAxis = 40;

    private const double LowestOnLogAxis = 0.5;

    /// <param name="trace">Has the column q0, thinned to each group's highest.</param>
    /// <param name="candidates">Those in the band.</param>
    public static Figure Of(string subtitle, Axis band, Trace trace, CandidateList candidates)
    {
        Points Markers(string noun, Color colour, bool isVetoed)
        {
            var items = candidates.Items.Where(item => item.Vetoes.Count > 0 == isVetoed).ToList();
            return new Points(
                $"{noun} ({items.Count:N0})",
                colour,
                [.. items.Select(item => item.Frequency)],
                [.. items.Select(item => item.Significance)]
            );
        }

        var panel = PanelOf(band, trace, candidates.Threshold);
        Points[] markers =
        [
            Markers("Vetoed", Palette.Grey, isVetoed: true) with
            {
                Shape = MarkerShape.Eks,
                Size = 7,
            },
            Markers("Surviving", Palette.Accent, isVetoed: false),
        ];
        panel = panel with
        {
            Top = band.As("Mass", "eV", Field.MassEv),
            Layers = [.. panel.Layers, .. markers.Where(points => points.X.Length > 0)],
        };
        string?[] notes =
        [
            candidates.Items.Count == 0 && panel.Message is null ? "No candidate in this band." : null,
            trace.IsThinned ? $"Thinned from {Notation.Count(trace.Bins, "bin")} to the highest of each group." : null,
            "The threshold allows for the number of bins in the whole search.",
        ];
        return new Figure("Significance", subtitle, [panel]) { Notes = [.. notes.OfType<string>()] };
    }

    public static Panel PanelOf(Axis band, Trace trace, double threshold)
    {
        double[] significance = [.. trace[ResultColumns.Q0].Select(Math.Sqrt)];
        var highest = significance.Where(double.IsFinite).Append(threshold).Append(1).Max();
        var axis = new Axis("Significance √q₀", "σ", 0, 1.1 * highest, IsLog: false);
        var curve = new Curve("Local significance", Palette.Data, trace.X, trace.Y(significance))
        {
            Width = trace.Bins > 200 ? 1 : 1.6f,
        };
        var logAxis = axis with { Min = LowestOnLogAxis, Max = 1.5 * highest, IsLog = true };
        var panel = new Panel(
            band,
            highest > HighestOnLinearAxis ? logAxis : axis,
            [curve, Curve.Level($"Threshold, {threshold:0.0#}σ", Palette.Accent, band, threshold)]
        );
        return trace.HasValues(ResultColumns.Q0)
            ? panel
            : panel with
            {
                Layers = [],
                Message = trace.Bins == 0 ? CommonAxes.NoBins : "No bin in this band has data with measured noise.",
            };
    }
}
