using Lpsd.Matched.Diagnostics;
using Lpsd.Timing;

namespace LpsdService.Artifacts;

/// <summary>What a matched search found its data to be like. It is stored as JSON, so its names stay.</summary>
/// <param name="Origin">Where the timelines start.</param>
/// <param name="StepSeconds">The length of their steps.</param>
internal sealed record RunDiagnostics(GpsTime Origin, double StepSeconds, IReadOnlyList<DiagnosedSeries> Series);

internal sealed record DiagnosedSeries(PlannedSeriesTime Planned, SeriesDiagnostics Found);
