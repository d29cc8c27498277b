using System.Numerics;

namespace Lpsd.Matched.Law;

/// <summary>A function of two series, with first ≤ second, and of the seconds by which the first is later.</summary>
internal delegate Complex PairCorrelation(int first, int second, double lag);

/// <summary>What turns weights into the statistic's moments and law.</summary>
/// <param name="Kernel">K, the filter that was applied.</param>
/// <param name="Signal">C, the signal's true correlation.</param>
internal sealed record LawKernels(PairCorrelation Kernel, PairCorrelation Signal, bool IsCoherent);
