using System.Text.Json;
using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Matched.Candidates;
using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Plots.Drawing;

namespace LpsdService.Plots.Figures;

/// <summary>The spectrum of one detector around a candidate.</summary>
/// <param name="Segments">How many were averaged.</param>
internal sealed record DetectorSpectrum(string Detector, int Segments, Trace Trace);

/// <summary>
/// One candidate: each detector's spectrum around it or the fine spectrum of all, the combined significance, and the
/// fits that should agree for a signal.
/// </summary>
internal static class CandidateFigure
{
    private const float PanelHeight = 0.62f;

    /// <summary>The share of a detector's column that its segments spread over.</summary>
    private const double SegmentSpread = 0.3;

    public static Figure Of(
        string subtitle,
        SignalModel model,
        Axis band,
        CandidateItem candidate,
        IReadOnlyList<DetectorSpectrum> spectra,
        Trace significance,
        double threshold
    )
    {
        var cluster = CommonAxes.FrequencyOfBins(candidate.FMin, candidate.FMax, significance.LogStep);
        Panel Marked(Panel panel, string title) =>
            panel with
            {
                Title = title,
                Layers = panel.Message is null
                    ? [Band.Upright("Cluster", Palette.Shade, cluster.Min, cluster.Max, panel.Y), .. panel.Layers]
                    : [],
            };

        string TitleOf(DetectorSpectrum spectrum) =>
            candidate.Detectors.FirstOrDefault(fit => fit.Detector == spectrum.Detector) is { } fit
                ? $"{fit.Detector}: {Math.Sqrt(fit.Q0):0.0}σ in {Notation.Count(fit.Segments, "segment")}"
                    + (fit.ExpectedSignificance is { } expected ? $", {expected:0.0}σ expected" : "")
                : $"{spectrum.Detector}: no data at the peak";

        // On one scale, the detectors' lines can be compared by eye.
        var density = CommonAxes.Density(
            spectra.SelectMany(spectrum =>
                spectrum.Trace[ResultColumns.Psd].Concat(spectrum.Trace[ResultColumns.Background])
            )
        );
        var combined = SignificanceFigure.PanelOf(band, significance, threshold);
        var inked = combined.Layers.Select(layer =>
            layer.Colour == Palette.Data ? layer with { Legend = null, Colour = Palette.Ink } : layer
        );
        combined = combined with { Layers = [.. inked] };
        Panel[] panels =
        [
            .. spectra.Select(spectrum =>
                Marked(SpectrumFigure.PanelOf(band, spectrum.Trace) with { Y = density }, TitleOf(spectrum))
            ),
            .. FinePanel(band, candidate.Spectrum),
            Marked(combined, $"All data: {candidate.Significance:0.0}σ"),
            FitsOf(candidate, model.Strength),
        ];

        // Enough digits to tell the peak from the next bin.
        var frequency = Notation.Number(
            candidate.Frequency,
            Math.Clamp(2 - Notation.ExponentOf(significance.LogStep), 4, 12)
        );
        var isUnconfirmed = candidate is { Vetoes.Count: 0, Confirmed: false };
        var title =
            $"Candidate at {frequency} Hz: {(candidate.Vetoes.Count == 0 ? "surviving" : "vetoed")}"
            + (isUnconfirmed ? ", but unconfirmed" : "");
        var bestFit = model.Coupling.Equation(Notation.Number(candidate.Coupling));
        List<string> notes =
        [
            $"Mass {Notation.Number(candidate.Mass, 5)} eV, best-fit {bestFit}.",
            .. candidate.Tests is null
                ? candidate.Vetoes.Select(veto => Explain(veto, candidate))
                : NotesOnTests(candidate),
        ];
        if (isUnconfirmed)
        {
            notes.Add("No second detector confirms it or rules it out, so it may be an instrumental line.");
        }

        if (spectra.Count > 0 && candidate.Detectors.Any(fit => fit.ExpectedSignificance is not null))
        {
            notes.Add("A detector's expected σ are those of the signal that the others fit.");
        }

        if (spectra.Any(spectrum => spectrum.Segments > 1))
        {
            notes.Add("Each spectrum is the mean of its segments, weighted by inverse variance.");
        }

        return new Figure(title, subtitle, [.. panels.Select(panel => panel with { RelativeHeight = PanelHeight })])
        {
            Notes = notes,
        };
    }

    /// <summary>None for a candidate of the paper's search.</summary>
    private static Panel[] FinePanel(Axis band, CandidateSpectrum? fine)
    {
        if (fine is null)
        {
            return [];
        }

        var shown = fine
            .Frequency.Zip(fine.Power, fine.Halo)
            .Where(row => row.First >= band.Min && row.First <= band.Max);
        var highest = shown.Select(row => Math.Max(row.Second, row.Third)).DefaultIfEmpty(1).Max();
        Layer[] layers =
        [
            new Curve("Summed periodogram", Palette.Data, fine.Frequency, fine.Power) { Width = 1.2f },
            new Curve("Best halo line", Palette.Fit, fine.Frequency, fine.Halo) { Width = 2.2f },
        ];
        return
        [
            new Panel(band, new Axis("Power over noise", "", 0, 1.08 * highest, IsLog: false), layers)
            {
                Title = "Line shape",
            },
        ];
    }

    /// <summary>
    /// Spreads a detector's segments to the right of its own fit. A single one would only repeat that.
    /// </summary>
    private static IEnumerable<(double X, double MuHat, double Sigma)> SegmentFitsOf(
        CandidateItem candidate,
        int column
    )
    {
        const double Clearance = 0.1;
        var detector = candidate.Detectors[column].Detector;
        var fits = (candidate.Segments ?? []).Where(fit => fit.Detector == detector).ToList();
        double PlaceOf(int index) => column + Clearance + (SegmentSpread * (index + 0.5) / fits.Count);

        return fits.Count < 2 ? [] : fits.Select((fit, index) => (PlaceOf(index), fit.MuHat, fit.Sigma));
    }

    private static Panel FitsOf(CandidateItem candidate, Quantity strength)
    {
        var detectors = candidate.Detectors;
        List<(double X, double MuHat, double Sigma)> wholes =
        [
            .. detectors.Select((fit, index) => ((double)index, fit.MuHat, fit.Sigma)),
            (detectors.Count, candidate.MuHat, candidate.Sigma),
        ];
        var parts = detectors.SelectMany((_, column) => SegmentFitsOf(candidate, column)).ToList();
        static Points PointsOf(
            string legend,
            ScottPlot.Color colour,
            List<(double X, double MuHat, double Sigma)> fits
        ) =>
            new(legend, colour, [.. fits.Select(fit => fit.X)], [.. fits.Select(fit => fit.MuHat)])
            {
                Errors = [.. fits.Select(fit => fit.Sigma)],
            };

        // A short segment's wide error bar must not flatten the rest.
        var reach = 5 * wholes.Select(fit => fit.Sigma).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        var ends = wholes
            .Concat(parts)
            .SelectMany(fit =>
                new[] { fit.MuHat - Math.Min(fit.Sigma, reach), fit.MuHat + Math.Min(fit.Sigma, reach) }
            );
        var x = Axis.OfCategories("Detector", [.. detectors.Select(fit => fit.Detector), "All"]);
        var y = Axis.LinearAround($"μ = {strength.Symbol.Text}", strength.Unit.Text, [0, .. ends]);
        Layer[] segments = parts.Count == 0 ? [] : [PointsOf("Single segments", Palette.Grey, parts) with { Size = 4 }];
        return new Panel(
            x,
            y,
            [Curve.Level(null, Palette.Grey, x, 0), .. segments, PointsOf("Best fit ±1σ", Palette.Ink, wholes)]
        )
        {
            Title = "Signal strength",
        };
    }

    /// <summary>What the failed tests found, and the names of the others.</summary>
    private static IEnumerable<string> NotesOnTests(CandidateItem candidate)
    {
        var tests = candidate.Tests!.ToLookup(test => test.Verdict);
        var failures = tests[Verdict.Failed]
            .Select(test =>
                test.Kind == CandidateTestKind.KnownLine ? Explain(Veto.KnownLine, candidate) : test.Finding
            );
        var others = new[] { Verdict.Passed, Verdict.Undecided }
            .Where(tests.Contains)
            .Select(verdict => $"{verdict}: {string.Join(", ", tests[verdict].Select(test => NameOf(test.Kind)))}.");
        return failures.Concat(others);
    }

    private static string NameOf(CandidateTestKind test) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName($"{test}").Replace('-', ' ');

    private static string Explain(Veto veto, CandidateItem candidate) =>
        veto switch
        {
            Veto.KnownLine => "It lies on a listed "
                + $"line{(string.IsNullOrWhiteSpace(candidate.Line) ? "" : $": {UserText.Shorten(candidate.Line)}")}.",
            Veto.SingleDetector when candidate.Confirmed is not null => "A detector should have seen it, and does not.",
            Veto.SingleDetector => "A detector with data here does not see it.",
            _ => $"The detectors disagree on its strength by {candidate.Disagreement:0.0}σ.",
        };
}
