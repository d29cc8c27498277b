using System.Collections.Concurrent;
using Lpsd.Numerics;

namespace Lpsd.Background;

/// <summary>
/// The functions from which a window's log background is made, sampled at its bins and padded to whole registers.
/// The first are splines, and any others are drift lines.
/// </summary>
internal sealed class SplineBasis(int bins, int bandBins)
{
    /// <summary>
    /// A drift line of its own in a shorter band could follow a signal, so such bands share one slope.
    /// </summary>
    private const int MinBinsForOwnDrift = 100;

    /// <summary>Closer knots could follow a signal.</summary>
    private const int MinKnotSpacing = 20;

    /// <summary>The paper starts at 4 and adds one at a time. Growing by about a quarter saves fits.</summary>
    private static readonly int[] Ladder = [4, 5, 6, 7, 9, 11, 14, 18, 23, 30, 40];

    private readonly ConcurrentDictionary<int, Splines> splines = new();

    /// <summary>The numbers of knots to try, in rising order.</summary>
    public IReadOnlyList<int> KnotCounts { get; } = [.. Ladder.Where(knots => (knots - 1) * MinKnotSpacing <= bins)];

    public Splines SplinesWith(int knots) =>
        splines.GetOrAdd(knots, static (count, length) => new Splines(count, length), bins);

    /// <summary>
    /// The band approximation's drift: a line that rises from 0 to 1 across each band of a window that starts at
    /// <paramref name="firstBin"/> of the grid. In a window within one band, the spline already holds that line.
    /// </summary>
    public double[][] DriftLines(int firstBin)
    {
        var (firstBand, lastBand) = (firstBin / bandBins, (firstBin + bins - 1) / bandBins);
        if (bandBins == 1 || firstBand == lastBand)
        {
            return [];
        }

        var isShared = bandBins < MinBinsForOwnDrift;
        var lines = NewFunctions(isShared ? 1 : lastBand - firstBand + 1, bins);
        for (var bin = 0; bin < bins; bin++)
        {
            var (band, place) = Math.DivRem(firstBin + bin, bandBins);
            lines[isShared ? 0 : band - firstBand][bin] = (double)place / bandBins;
        }

        return lines;
    }

    private static double[][] NewFunctions(int count, int bins) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[LaneArrays.Padded(bins)])];
}
