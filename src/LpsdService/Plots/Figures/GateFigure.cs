using Lpsd.Conditioning;
using Lpsd.Timing;
using LpsdService.Artifacts;
using LpsdService.Plots.Drawing;
using LpsdService.Results;
using ScottPlot;

namespace LpsdService.Plots.Figures;

/// <summary>
/// The gates against time, in a panel for each detector: glitches by their loudness, and bridged gaps as marks.
/// </summary>
internal static class GateFigure
{
    /// <summary>More markers only blacken a panel.</summary>
    private const int MostMarkers = 5000;

    /// <summary>
    /// The axis always shows this range of signal-to-noise ratios, so that it has one without any glitch.
    /// </summary>
    private static readonly double[] UsualSnrs = [5, 100];

    public static Figure Of(string subtitle, IReadOnlyList<SpectrumItem> segments, GateList gates)
    {
        var start = segments.Min(segment => segment.GpsStart);
        var seconds = segments.Max(segment => segment.GpsStart - start + segment.Duration);
        var (time, placeOf) = CommonAxes.Time(start, seconds);
        var snr = Axis.LogAround(
            "Glitch SNR",
            "",
            [.. UsualSnrs, .. gates.Items.Select(gate => gate.Snr ?? double.NaN)]
        );
        var panels = segments
            .Select(segment => segment.Detector)
            .Distinct()
            .Select(detector =>
                PanelOf(detector, [.. gates.Items.Where(gate => gate.Detector == detector)], time, snr, placeOf)
            );
        List<string> notes =
        [
            $"Gates cover {Notation.Number(gates.Seconds)} s, or {Notation.Number(100 * gates.Share, 2)}% of the data.",
        ];
        if (gates.Items.CountBy(gate => (gate.Detector, gate.Reason)).Any(count => count.Value > MostMarkers))
        {
            notes.Add($"A panel shows only its {MostMarkers:N0} loudest glitches and longest gaps.");
        }

        return new Figure("Gates", subtitle, [.. panels]) { Notes = notes, SharesX = true };
    }

    private static Panel PanelOf(
        string detector,
        List<GateItem> gates,
        Axis time,
        Axis snr,
        Func<GpsTime, double> placeOf
    )
    {
        // Gaps have no loudness, and stand just above the axis.
        var floor = snr.Min * Math.Pow(snr.Max / snr.Min, 0.04);
        Points Markers(string legend, Color colour, IEnumerable<GateItem> ranked)
        {
            var shown = ranked.Take(MostMarkers).ToList();
            var middles = shown.Select(gate => (placeOf(gate.GpsStart) + placeOf(gate.GpsEnd)) / 2);
            return new Points(legend, colour, [.. middles], [.. shown.Select(gate => gate.Snr ?? floor)]) { Size = 6 };
        }

        var glitches = gates.FindAll(gate => gate.Reason == GateReason.Glitch);
        var gaps = gates.FindAll(gate => gate.Reason == GateReason.Gap);
        Points[] layers =
        [
            Markers("Glitch", Palette.Data, glitches.OrderByDescending(gate => gate.Snr)),
            Markers("Bridged gap or veto", Palette.Accent, gaps.OrderByDescending(gate => gate.Duration)) with
            {
                Shape = MarkerShape.FilledSquare,
            },
        ];
        return new Panel(time, snr, [.. layers.Where(points => points.X.Length > 0)])
        {
            Title =
                $"{detector}: {glitches.Count:N0} {(glitches.Count == 1 ? "glitch" : "glitches")}, "
                + $"{Notation.Count(gaps.Count, "gap")}",
            RelativeHeight = 0.6f,
        };
    }
}
