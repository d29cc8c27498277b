namespace LpsdService.Artifacts;

/// <summary>The names of the files in a job's folder.</summary>
internal static class JobFiles
{
    public const string Candidates = "candidates.json";
    public const string CandidateSegments = "candidate-segments.jsonl";
    public const string CandidateSpectra = "candidate-spectra.jsonl";
    public const string CrossAverage = "cross-average.columns";
    public const string Diagnostics = "diagnostics.json";
    public const string Toys = "toys.json";

    public static string Spectrum(int segment) => $"spectrum-{segment}.columns";

    /// <summary>
    /// What was found in the strain. It may be absent, as in a spectrum job without gating.
    /// </summary>
    public static string Strain(int segment) => $"strain-{segment}.json";

    public static string CrossSpectrum(int segment) => $"cross-spectrum-{segment}.columns";

    public static string Background(int segment) => $"background-{segment}.columns";

    public static string Windows(int segment) => $"windows-{segment}.json";

    public static string Exclusions(int segment) => $"exclusions-{segment}.json";

    public static string Limits(int range) => $"limits-{range}.columns";
}
