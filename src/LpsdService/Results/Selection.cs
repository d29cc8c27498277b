using Lpsd.Spectra;
using LpsdService.Common;

namespace LpsdService.Results;

/// <summary>The part of a result that is wanted. Both ends of the band are included.</summary>
internal sealed record Selection(double? FMin = null, double? FMax = null, int? MaxPoints = null)
{
    /// <summary>A thinned view is held in memory.</summary>
    public const int MaxThinnedPoints = 1_000_000;

    public static Selection All { get; } = new();

    public void Validate()
    {
        if (FMin > FMax || FMin < 0 || FMax < 0)
        {
            throw RefusalException.Malformed(
                $"The band from fMin = {FMin ?? 0} to fMax = {FMax ?? double.PositiveInfinity} is empty or negative. "
                    + "Give frequencies in Hz, with fMin at most fMax."
            );
        }

        if (MaxPoints < 2)
        {
            throw RefusalException.Malformed(
                $"maxPoints is {MaxPoints}. Give at least 2, or leave it out for every bin."
            );
        }
    }

    public bool Contains(double frequency) => !(frequency < FMin || frequency > FMax);

    /// <summary>The selected bins of a grid, from <paramref name="firstBin"/> on.</summary>
    public (int First, int Count) BinsOf(FrequencyGrid grid, int firstBin)
    {
        var first = Math.Max(firstBin, grid.FirstBinFrom(FMin ?? 0));
        return (first, Math.Max(0, grid.FirstBinWhere(bin => grid.Frequency(bin) > FMax) - first));
    }

    /// <summary>The most rows to give for this many bins, or null if they need no thinning.</summary>
    public int? PointsFor(int bins) => bins > MaxPoints ? Math.Min(MaxPoints.Value, MaxThinnedPoints) : null;
}
