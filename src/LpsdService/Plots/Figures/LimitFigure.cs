using Lpsd.DarkMatter;
using LpsdService.Plots.Drawing;
using ScottPlot;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Plots.Figures;

/// <summary>Limits to draw over a job's own: another job's, or a published curve.</summary>
/// <param name="Trace">Has the column observed, the column expected, or both.</param>
internal sealed record LimitOverlay(string Name, Trace Trace, bool IsPublished);

/// <summary>The upper limit on the coupling, observed and expected, against frequency and mass.</summary>
internal static class LimitFigure
{
    private static readonly Artifacts.Column[] OverlaidColumns = [Observed, Expected];

    /// <param name="limits">Every bin, or thinned to the weakest of neighbours.</param>
    /// <param name="typical">The medians of neighbours, where a search's limits are thinned.</param>
    public static Figure Of(
        string title,
        string subtitle,
        SignalModel model,
        Axis band,
        Trace limits,
        IReadOnlyList<LimitOverlay> overlays,
        Trace? typical = null
    )
    {
        var own = Bounds
            .Where(limits.Has)
            .SelectMany(column => (typical ?? limits)[column])
            .Concat(typical is null ? [] : limits[Observed]);
        var overlaid =
            from overlay in overlays
            from column in OverlaidColumns.Where(overlay.Trace.Has)
            from limit in overlay.Trace[column]
            select limit;
        var shown = own.Concat(overlaid);
        var coupling = Axis.LogAround($"Coupling {model.Coupling.Symbol.Text}", model.Coupling.Unit.Text, shown);
        var panel = new Panel(
            band,
            coupling,
            [
                .. coupling.HasRange ? OwnLayers(typical ?? limits, typical is null ? null : limits) : [],
                .. overlays.SelectMany((overlay, index) => LayersOf(overlay, Palette.Overlays[index])),
            ]
        )
        {
            Top = band.As("Mass", "eV", Field.MassEv),
            Right =
                model.Convention.Symbol == model.Coupling.Symbol
                    ? null
                    : coupling.As($"Coupling {model.Convention.Symbol.Text}", "", model.Convention.FromCoupling),
            Message =
                coupling.HasRange ? null
                : limits.Bins == 0 ? CommonAxes.NoBins
                : "No limit in this band: the bins here have no data, lie outside the valid band, or were excluded.",
        };
        return new Figure(title, subtitle, [panel]) { Notes = coupling.HasRange ? [.. NotesOn(limits, overlays)] : [] };
    }

    /// <param name="weakest">Where <paramref name="limits"/> are the typical ones.</param>
    private static IEnumerable<Layer> OwnLayers(Trace limits, Trace? weakest)
    {
        // A lower edge without a value would exclude even no signal, so the band is open towards zero.
        Band Between(string legend, Color colour, Artifacts.Column low, Artifacts.Column high) =>
            new(
                legend,
                colour,
                limits.X,
                limits.Y(limits[low].Select(value => double.IsNaN(value) ? 0 : value)),
                limits.Y(high)
            );

        yield return Between("Expected ±2σ", Palette.TwoSigma, ExpectedMinus2, ExpectedPlus2);
        yield return Between("Expected ±1σ", Palette.OneSigma, ExpectedMinus1, ExpectedPlus1);

        if (weakest is not null)
        {
            yield return new Curve("Observed, weakest nearby", Palette.Faint, weakest.X, weakest.Y(Observed))
            {
                Width = 0.8f,
            };
        }

        if (limits.Has(Observed))
        {
            yield return new Curve(
                weakest is null ? "Observed" : "Typical observed",
                Palette.Ink,
                limits.X,
                limits.Y(Observed)
            )
            {
                Width = limits.Bins > 200 ? 1 : 1.6f,
            };
        }

        // In noise the typical curve lies right on it.
        yield return new Curve(
            "Expected median",
            weakest is null ? Palette.Median : Palette.Fit,
            limits.X,
            limits.Y(Expected)
        )
        {
            IsDashed = true,
        };
    }

    private static IEnumerable<Layer> LayersOf(LimitOverlay overlay, Color colour)
    {
        var (name, trace, isPublished) = overlay;
        if (!OverlaidColumns.Any(trace.HasValues))
        {
            yield return new Curve($"{name} (no limit in this band)", colour, [], []);
        }

        if (trace.HasValues(Expected))
        {
            yield return new Curve($"{name}, expected", colour, trace.X, trace.Y(Expected)) { IsDashed = true };
        }

        if (trace.HasValues(Observed))
        {
            var observed = trace.IsThinned ? $"{name}, typical observed" : $"{name}, observed";
            yield return new Curve(isPublished ? name : observed, colour, trace.X, trace.Y(Observed))
            {
                Width = isPublished ? 2 : 1,
            };
        }
    }

    private static IEnumerable<string> NotesOn(Trace limits, IReadOnlyList<LimitOverlay> overlays)
    {
        if (limits.IsThinned)
        {
            // A thinned row covers the bins from the row before to the row after.
            var neighbours = (2 * limits.Bins / limits.Frequencies.Length) + 1;
            yield return $"Thinned from {Notation.Count(limits.Bins, "bin")}. "
                + (
                    limits.Has(Observed)
                        ? "The bands and the typical curve are medians of about "
                            + $"{limits.Bins / limits.Frequencies.Length:N0} neighbours, and no bound at any one mass. "
                            + $"The weakest of about {neighbours:N0} holds at every mass, "
                            + "and lies higher even in pure noise."
                        : $"Each point is the weakest limit of about {neighbours:N0} neighbours."
                );
        }
        else if (limits.Bins > 0)
        {
            yield return limits.UnthinnedNote;
        }

        if (!limits.IsThinned && overlays.Any(overlay => !overlay.IsPublished && overlay.Trace.IsThinned))
        {
            yield return "Overlaid searches are thinned to the median of neighbouring bins, "
                + "and forecasts to the weakest.";
        }

        if (limits.HasValues(Expected) && limits[limits.Has(Observed) ? Observed : Expected].Any(double.IsNaN))
        {
            yield return "Gaps mark bins without a limit.";
        }

        if (limits[Expected].Zip(limits[ExpectedMinus2]).Any(row => row.First > 0 && !(row.Second > 0)))
        {
            yield return "A band that reaches the bottom has no lower edge: there, qμ would exclude even no signal.";
        }
    }
}
