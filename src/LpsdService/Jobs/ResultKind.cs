namespace LpsdService.Jobs;

/// <summary>What a finished job may offer.</summary>
internal enum ResultKind
{
    Spectrum,
    Limits,
    Candidates,

    /// <summary>One candidate in detail.</summary>
    Candidate,

    /// <summary>The windows of one segment's background fit.</summary>
    Windows,
    Toys,

    /// <summary>The times that gating replaced.</summary>
    Gates,

    /// <summary>The noise curves that a matched search met.</summary>
    Noise,

    /// <summary>Its noise against time.</summary>
    Sensitivity,

    /// <summary>The time that it lost, by cause.</summary>
    Livetime,

    /// <summary>Of one segment that two datasets share.</summary>
    CrossSpectrum,

    /// <summary>The cross-spectrum of all such segments together.</summary>
    CrossAverage,
}

internal static class ResultKinds
{
    /// <summary>Whether it has a row for each bin. Other results are small documents.</summary>
    public static bool HasColumns(this ResultKind kind) =>
        kind is ResultKind.Spectrum or ResultKind.Limits || kind.IsCross();

    public static bool IsCross(this ResultKind kind) => kind is ResultKind.CrossSpectrum or ResultKind.CrossAverage;

    public static bool IsDiagnostic(this ResultKind kind) =>
        kind is ResultKind.Noise or ResultKind.Sensitivity or ResultKind.Livetime;

    public static bool IsOfSegment(this ResultKind kind) =>
        kind is ResultKind.Spectrum or ResultKind.Windows or ResultKind.CrossSpectrum;

    /// <summary>The routes that a job's links name. The other results are reached from these.</summary>
    public static IEnumerable<string> LinkedRoutes(this IEnumerable<ResultKind> results) =>
        results.Select(LinkedRoute).OfType<string>();

    private static string? LinkedRoute(ResultKind kind) =>
        kind switch
        {
            ResultKind.Spectrum => "spectra",
            ResultKind.Limits => "limits",
            ResultKind.Candidates => "candidates",
            ResultKind.Noise => "noise",
            ResultKind.Sensitivity => "sensitivity",
            ResultKind.Livetime => "livetime",
            ResultKind.CrossSpectrum => "cross-spectra",
            ResultKind.CrossAverage => "cross-spectra/average",
            _ => null,
        };
}
