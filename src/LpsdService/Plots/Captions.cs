using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Spectra;
using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Exports;
using LpsdService.Plots.Drawing;
using LpsdService.Results;

namespace LpsdService.Plots;

/// <summary>Says what a figure was made from, so that it still does when it stands alone on a slide.</summary>
internal static class Captions
{
    private const string Separator = " · ";

    public static string OfJob(FinishedJob job)
    {
        var detectors = job.Plan.Search!.Detectors;
        var durations = !job.HasData
            ? detectors.SelectMany(detector => detector.Durations).ToList()
            : [.. job.Spectra.Where(item => item.Bins > 0).Select(item => item.Duration)];
        var datasets = job.Plan.Inputs.Where(input => input.Kind == "dataset").ToList();
        return Join(
            job.Provenance.Name ?? (datasets is [var only] ? only.Name : null),
            string.Join(", ", detectors.Select(detector => detector.Name)),
            Notation.Count(
                durations.Count,
                datasets.Exists(dataset => dataset.Files.Count == 0) ? "simulated segment" : "segment"
            ) + (durations.Contains(0) ? "" : $", {Duration(durations.Sum())}"),
            job.Plan.IsMatched() ? MatchedSettings(job.Plan.Search) : Settings(job.Plan)
        );
    }

    /// <summary>For a result that does not depend on a search.</summary>
    public static string OfData(FinishedJob job) =>
        Join(
            job.Provenance.Name,
            $"{Notation.Count(job.Spectra.Count, "segment")}, {Duration(job.Spectra.Sum(item => item.Duration))}",
            $"{job.Plan.Spectrum.FMin:G6} to {job.Plan.Spectrum.FMax:G6} Hz"
        );

    public static string OfSegment(FinishedJob job, int index)
    {
        var segment = job.Spectra[index];
        var dataset = job.Plan.Inputs.First(input => input.Id == segment.Dataset);
        return Join(
            dataset.Name ?? job.Provenance.Name,
            (segment.Duration > 0 ? $"{Duration(segment.Duration)} " : "")
                + (dataset.Files.Count == 0 ? "simulated " : "")
                + $"from GPS {segment.GpsStart}",
            Settings(job.Plan)
        );
    }

    /// <param name="segment">Null for the average.</param>
    public static string OfCrossSpectrum(FinishedJob job, int? segment)
    {
        var items = job.ListCrossSpectra().Items;
        var used = segment is { } index ? [items[index]] : items.Where(item => item.Bins > 0).ToList();
        return Join(
            job.Provenance.Name,
            used.Count > 1 ? $"average of {Notation.Count(used.Count, "segment")}" : null,
            $"{Duration(used.Sum(item => item.Duration))} from GPS {used[0].GpsStart}",
            Settings(job.Plan)
        );
    }

    /// <summary>Tells two channels of one detector apart.</summary>
    public static string OfDataset(FinishedJob job, string id)
    {
        var dataset = job.Plan.Inputs.First(input => input.Id == id);
        return Join(dataset.Detector, dataset.Name ?? id, dataset.Files.Count == 0 ? "simulated" : null);
    }

    /// <summary>Such as "95% CL (CLs)".</summary>
    public static string OfLimits(FinishedJob job)
    {
        var search = job.Plan.Search!.Options;
        var density = search.LocalDensity == Field.StandardDensity ? "" : $", ρ = {search.LocalDensity} GeV/cm³";
        var halo =
            search.Halo() == HaloShape.Standard
                ? ""
                : $", halo of {search.MostProbableSpeed}, {search.EscapeSpeed} and {search.ObserverSpeed} km/s";
        return $"{Notation.Number(100 * search.ConfidenceLevel, digits: 10)}% CL "
            + $"({(search.LimitMethod == LimitMethod.Cls ? "CLs" : "qμ")}){density}{halo}";
    }

    public static string OfSignal(FinishedJob job) =>
        $"Model {job.Model.Name}. "
        + $"{ResultFacts.Convention(job, label => label.Text, strain => Notation.Number(strain))}";

    private static string Settings(AnalysisPlan plan) =>
        Join(
            $"Q = {plan.Spectrum.Q:N0}",
            $"overlap {plan.Spectrum.Overlap}",
            plan.Gating ? "gated" : null,
            plan.Spectrum.Method switch
            {
                SpectrumMethod.BandApproximation => $"band approximation, ε = {plan.Spectrum.Epsilon}",
                SpectrumMethod.Direct => "direct sum",
                _ => null,
            }
        );

    private static string MatchedSettings(SearchPlan search) =>
        $"matched search, {(search.Options.Coherent == true ? "coherent" : "incoherent")}";

    private static string Duration(double seconds) =>
        seconds < 10_000
            ? $"{Notation.Number(seconds, digits: 4)} s"
            : $"{Notation.Number(seconds / 3600, digits: 4)} h";

    private static string Join(params string?[] parts) =>
        string.Join(
            Separator,
            parts.Where(part => !string.IsNullOrWhiteSpace(part)).Select(part => UserText.Shorten(part!))
        );
}
