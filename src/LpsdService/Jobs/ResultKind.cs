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
}

internal static class ResultKinds
{
    /// <summary>Whether it has a row for each bin. Other results are small documents.</summary>
    public static bool HasColumns(this ResultKind kind) => kind is ResultKind.Spectrum or ResultKind.Limits;

    public static bool IsDiagnostic(this ResultKind kind) =>
        kind is ResultKind.Noise or ResultKind.Sensitivity or ResultKind.Livetime;

    public static bool IsOfSegment(this ResultKind kind) => kind is ResultKind.Spectrum or ResultKind.Windows;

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
            _ => null,
        };
}
