using Lpsd.Matched.Diagnostics;
using LpsdService.Artifacts;
using LpsdService.Pipeline.Search;

namespace LpsdService.Pipeline.Matched;

/// <summary>What a matched search found in the data that limits the meaning of its result.</summary>
internal static class FindingWarnings
{
    // Shares of a detector's time and of the band. Chosen, not derived.
    private const double NotableDropoutShare = 0.005;
    private const double NotableBinShare = 0.1;

    /// <summary>This weakens a limit on the coupling by over 10%.</summary>
    private const double NotableWidening = 1.25;

    public static IEnumerable<string?> Of(RunDiagnostics diagnostics, JobSummary summary) =>
        [
            .. diagnostics
                .Series.GroupBy(
                    series => series.Planned.Detector,
                    series => series.Found,
                    (detector, found) => Of(detector, [.. found])
                )
                .SelectMany(warnings => warnings),
            MissingLimits(summary),
        ];

    private static string?[] Of(string detector, List<SeriesDiagnostics> runs)
    {
        // What a band could count at most.
        var seconds = runs.Sum(run => run.Time.Selected - run.Time.TooShort - run.Time.Fades);
        return
        [
            Filter(detector, runs, seconds),
            ManyGates(detector, runs.Sum(run => run.Time.Glitches) / seconds),
            Dropouts(detector, runs.Sum(run => run.Time.Dropouts), seconds),
            WidenedLaw(detector, [.. runs.SelectMany(run => run.Noise.Widening)]),
        ];
    }

    private static string? Filter(string detector, List<SeriesDiagnostics> runs, double seconds)
    {
        var filtered = runs.Sum(run => run.FilteredSeconds);
        var isPart = filtered + runs.Sum(run => run.Time.Glitches) < (1 - NotableDropoutShare) * seconds;
        return filtered > 0
            ? StrainWarnings.Filter(
                detector,
                runs.ConvertAll(run => run.PassBand),
                isPart ? $" for {filtered:F0} of its {seconds:F0} s" : ""
            )
            : null;
    }

    private static string? ManyGates(string detector, double share) =>
        share > StrainWarnings.NotableGatedShare
            ? $"Glitches and their gates take {100 * share:F0}% of the strain of {detector}. The limits allow for the "
                + "lost time, but such strain may hold weaker glitches too. The job's sensitivity shows when."
            : null;

    private static string? Dropouts(string detector, double lost, double seconds) =>
        lost > NotableDropoutShare * seconds
            ? $"For {lost:0.#} of its {seconds:F0} s, the strain of {detector} is constant, filtered in the whole "
                + "band, or far too quiet to be the detector's. That time is left out. "
                + "Check whether it was zeroed or filled in."
            : null;

    private static string? WidenedLaw(string detector, List<double> widening) =>
        (double)widening.Count(factor => factor > NotableWidening) / widening.Count is > NotableBinShare and var share
            ? $"In {100 * share:F0}% of the band, neighbouring frequencies of {detector} scatter over "
                + $"{NotableWidening} times more than Gaussian noise would. The statistic's law is widened to match, "
                + "which weakens the limits there. The job's noise shows where."
            : null;

    private static string? MissingLimits(JobSummary summary) =>
        1 - ((double)summary.BinsWithLimit / summary.Bins) is > NotableBinShare and var share
            ? $"{100 * share:F0}% of the bins have no limit, because no detector has valid, unfiltered strain with "
                + "measurable noise there. The job's noise shows where each one counts."
            : null;
}
