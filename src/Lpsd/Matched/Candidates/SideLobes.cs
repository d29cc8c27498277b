using Lpsd.Matched.Scanning;

namespace Lpsd.Matched.Candidates;

/// <summary>A cluster's peak, and how far it spreads.</summary>
/// <param name="Leakage">At a distance Δf, its side lobes stay below its μ̂ times this over Δf².</param>
internal readonly record struct Peak(double Frequency, double MuHat, double Leakage);

/// <summary>
/// The ends of segments and gates give a strong line side lobes, which are no candidates of their own.
/// </summary>
internal static class SideLobes
{
    /// <summary>In Hz. The fades spread a line no further.</summary>
    private const double Reach = 3;

    /// <summary>Side lobes scatter about their mean, and add to the noise's own peaks. Chosen, not derived.</summary>
    private const double Allowance = 30;

    /// <summary>
    /// Each edge spreads the share 1/(4π²Δf²·T) of a line's power into a hertz, where its peak has the share 1/ρ, for
    /// the resolution ρ.
    /// </summary>
    public static double LeakageOf(FilteredSeries series, double edges) =>
        Allowance * edges * series.Resolution / (Math.Tau * Math.Tau * series.EffectiveSeconds);

    /// <summary>Those that no stronger peak explains, in rising frequency.</summary>
    public static List<T> Without<T>(IEnumerable<T> found, Func<T, Peak> peakOf)
    {
        var kept = new List<(T Item, Peak Peak)>();
        foreach (
            var (item, peak) in found.Select(item => (item, peakOf(item))).OrderByDescending(entry => entry.Item2.MuHat)
        )
        {
            if (!kept.Exists(stronger => Explains(stronger.Peak, peak)))
            {
                kept.Add((item, peak));
            }
        }

        return [.. kept.OrderBy(entry => entry.Peak.Frequency).Select(entry => entry.Item)];
    }

    public static List<MatchedCandidate> Without(IEnumerable<MatchedCandidate> found) =>
        Without(found, candidate => new Peak(candidate.Summary.Frequency, candidate.Summary.MuHat, candidate.Leakage));

    private static bool Explains(Peak stronger, Peak weaker)
    {
        var distance = Math.Abs(stronger.Frequency - weaker.Frequency);
        return distance < Reach && weaker.MuHat * distance * distance < stronger.MuHat * stronger.Leakage;
    }
}
