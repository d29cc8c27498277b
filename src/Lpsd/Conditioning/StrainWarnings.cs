using Lpsd.Spectra;

namespace Lpsd.Conditioning;

/// <summary>A segment of the paper's search, with what was found in its strain.</summary>
/// <param name="PassBand">Of any filter that it has been through.</param>
internal sealed record ExaminedSegment(
    string Detector,
    double SampleRate,
    double Duration,
    StrainReport Report,
    FrequencyBand PassBand
);

/// <summary>
/// What a search found in the strain that limits the meaning of its result, said once for each detector.
/// </summary>
internal static class StrainWarnings
{
    private const double NotableGlitchCost = 1.05;

    /// <summary>
    /// A gate takes its own length of a signal to about 0.15 s, a third of a short one. Beyond this share that may
    /// matter.
    /// </summary>
    public const double NotableGatedShare = 0.1;

    public static IEnumerable<string> Of(IEnumerable<ExaminedSegment> segments, FrequencyBand band, bool gating) =>
        segments
            .GroupBy(segment => segment.Detector)
            .SelectMany(own => Of(own.Key, [.. own], band, gating))
            .OfType<string>();

    /// <param name="passBands">Of the filters that were found.</param>
    /// <param name="which">The part of the data, after a space, or nothing for all of them.</param>
    public static string Filter(string detector, IReadOnlyList<FrequencyBand> passBands, string which)
    {
        var (low, high) = (passBands.Max(band => band.Low), passBands.Min(band => band.High));
        var (name, where) = (low > 0, high < FrequencyBand.All.High) switch
        {
            (true, true) => (
                "band-pass filter (a high-pass and a low-pass)",
                $"below {low:F0} Hz and above {high:F0} Hz"
            ),
            (true, false) => ("high-pass filter", $"below {low:F0} Hz"),
            _ => ("low-pass filter", $"above {high:F0} Hz"),
        };
        return $"The strain of {detector} has been through a {name}{which}, to judge by its noise. A filter lowers a "
            + $"signal with the noise, so this strain gives no limit {where}. Give the strain as it was released.";
    }

    private static string?[] Of(string detector, List<ExaminedSegment> segments, FrequencyBand band, bool gating) =>
        [
            Filter(detector, segments, band),
            .. gating
                ? [ManyGates(detector, segments), TooShortToGate(detector, segments)]
                : new[] { Glitches(detector, segments) },
        ];

    private static string? Filter(string detector, List<ExaminedSegment> segments, FrequencyBand searched)
    {
        var bands = segments.ConvertAll(entry => entry.PassBand);
        var harmful = bands.FindAll(band => band.StartsAbove(searched.Low) || band.EndsBelow(searched.High));
        var which = harmful.Count < segments.Count ? $" in {harmful.Count} of its {segments.Count} segments" : "";
        return harmful.Count == 0 ? null : Filter(detector, harmful, which);
    }

    private static string? Glitches(string detector, List<ExaminedSegment> segments) =>
        GlitchCost.Of(segments.Select(entry => (entry.Duration, entry.Report))) is { Factor: > NotableGlitchCost } cost
            ? $"The strain of {detector} has glitches, which weaken its limit by a factor of about {cost.Factor:G3} "
                + $"from {cost.Band.Low:G4} to {cost.Band.High:G4} Hz, and may spoil its background. "
                + "Set \"gating\": true to remove them."
            : null;

    private static string? ManyGates(string detector, List<ExaminedSegment> segments)
    {
        var gated = segments.Sum(entry => entry.Report.Gates.Sum(gate => gate.Samples.Length) / entry.SampleRate);
        var share = gated / segments.Sum(entry => entry.Duration);
        return share > NotableGatedShare
            ? $"Gates cover {share:P0} of the strain of {detector}. The signal's response is corrected for that, "
                + "but less exactly where gates are many and short. The job's gates list them."
            : null;
    }

    private static string? TooShortToGate(string detector, List<ExaminedSegment> segments) =>
        segments.Count(entry => !entry.Report.IsScanned) is > 0 and var count
            ? $"{count} of the {segments.Count} segments of {detector} are too short to measure their noise, "
                + "which takes about 8 s, so they are not gated."
            : null;
}
