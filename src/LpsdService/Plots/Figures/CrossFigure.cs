using Lpsd.Spectra;
using LpsdService.Artifacts;
using LpsdService.Plots.Drawing;

namespace LpsdService.Plots.Figures;

/// <summary>Two datasets' densities, above their coherence and their phase.</summary>
internal static class CrossFigure
{
    private const double Chance = 0.01;

    /// <param name="first">Thinned by its own density, so that its lines stay; likewise the second.</param>
    /// <param name="cross">Thinned by the coherence.</param>
    public static Figure Of(
        string title,
        string subtitle,
        Axis band,
        (string Name, Trace Trace) first,
        (string Name, Trace Trace) second,
        Trace cross
    )
    {
        var densities = SpectrumFigure.DensityPanel(
            band,
            [
                CurveOf($"1: {first.Name}", Palette.Data, first.Trace, CrossColumns.Psd1),
                CurveOf($"2: {second.Name}", Palette.Fit.WithAlpha(0.8), second.Trace, CrossColumns.Psd2),
            ]
        );

        // Neighbouring bins are correlated, so sharing the chance among all of them errs on the high side.
        var inAnyBin = LevelsOf(cross, Chance / Math.Max(1, cross.Bins));
        Panel[] panels =
        [
            densities with
            {
                RelativeHeight = 0.5f,
            },
            CoherencePanel(band, cross, inAnyBin),
            PhasePanel(band, cross, inAnyBin),
        ];
        var rows = cross.IsThinned
            ? $"Thinned from {Notation.Count(cross.Bins, "bin")} to the highest and lowest of each group, "
                + "so that every peak stays."
            : cross.UnthinnedNote;
        string[] notes =
        [
            rows,
            "The levels are those that steady, unrelated Gaussian noise exceeds. The phase is negative where 2 lags 1.",
        ];
        return new Figure(title, subtitle, panels) { SharesX = true, Notes = cross.Bins > 0 ? notes : [] };
    }

    private static double[] LevelsOf(Trace cross, double probability) =>
        [.. cross[CrossColumns.EffectiveSections].Select(sections => Coherence.NoiseLevel(sections, probability))];

    private static Curve CurveOf(string? legend, ScottPlot.Color colour, Trace trace, Column column) =>
        new(legend, colour, trace.X, trace.Y(column)) { Width = trace.Bins > 200 ? 1 : 1.6f };

    private static Panel CoherencePanel(Axis band, Trace cross, double[] inAnyBin)
    {
        Curve[] curves =
        [
            CurveOf(null, Palette.Grey, cross, CrossColumns.Coherence),
            new("Noise, 1% chance in each bin", Palette.Median, cross.X, cross.Y(LevelsOf(cross, Chance))),
            new("Noise, 1% chance in the whole band", Palette.Accent, cross.X, cross.Y(inAnyBin)) { IsDashed = true },
        ];
        var axis = Axis.LinearAround("Coherence", "", [0, .. cross[CrossColumns.Coherence], .. inAnyBin]);
        return cross.HasValues(CrossColumns.Coherence)
            ? new Panel(band, axis, curves) { RelativeHeight = 0.5f }
            : new Panel(band, axis with { HasRange = false }, [])
            {
                RelativeHeight = 0.5f,
                Message = cross.Bins == 0 ? CommonAxes.NoBins : "A dataset has no power in this band.",
            };
    }

    /// <summary>Noise has a random phase, so only that of coherent bins stands out.</summary>
    private static Panel PhasePanel(Axis band, Trace cross, double[] inAnyBin)
    {
        var (coherence, phase) = (cross[CrossColumns.Coherence], cross[CrossColumns.Phase]);
        double[] coherent = [.. phase.Select((value, row) => coherence[row] > inAnyBin[row] ? value : double.NaN)];
        Points[] layers =
        [
            new(null, Palette.Grey.WithAlpha(0.45), cross.Frequencies, phase) { Size = cross.Bins > 200 ? 2.5f : 4 },
            new("Phase of bins above both levels", Palette.Accent, cross.Frequencies, coherent) { Size = 5 },
        ];
        return new Panel(band, Axis.LinearAround("Phase", "rad", [-Math.PI, Math.PI]), layers)
        {
            RelativeHeight = 0.35f,
        };
    }
}
