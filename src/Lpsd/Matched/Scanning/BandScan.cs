using Lpsd.Inference;
using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;

namespace Lpsd.Matched.Scanning;

/// <summary>Finds a band's results on the logarithmic grid.</summary>
internal sealed class BandScan
{
    private readonly FilteredBand filtered;
    private readonly Band band;

    public BandScan(FilteredBand filtered)
    {
        (this.filtered, band) = (filtered, filtered.Band);
        ForDiscovery = new MuHatCurve(filtered);
        ForLimits = ForDiscovery.Reweighted(
            fineBin => StrongSignal.EstimatorAt(filtered, fineBin),
            StrongSignal.LeastSigmas
        );
    }

    /// <summary>Weighs the series by their noise. It gives the significance and the expected limits.</summary>
    public MuHatCurve ForDiscovery { get; }

    /// <summary>The same, except at a <see cref="StrongSignal"/>. It gives μ̂ and the observed limit.</summary>
    public MuHatCurve ForLimits { get; }

    public LimitColumns Limits()
    {
        var (limits, grid) = (new LimitColumns(band.FirstBin, band.Bins), filtered.Model.Grid);
        Span<double> expected = stackalloc double[LimitCalculator.Bands];
        var (current, ofLimit, segments, share) = (default(Estimator), default(Estimator), 0L, 1.0);
        for (var row = 0; row < band.Bins; row++)
        {
            var fineBin = band.FineBinOf(grid.Frequency(band.FirstBin + row));
            if (
                ForDiscovery.EstimatorAt(fineBin) is not { } estimator
                || ForDiscovery.At(fineBin) is var excess && !double.IsFinite(excess)
            )
            {
                continue;
            }

            if (estimator != current)
            {
                (current, ofLimit) = (estimator, ForLimits.EstimatorAt(fineBin)!);
                (segments, share) = (SegmentsOf(ofLimit), filtered.ShareInBin(ofLimit, (int)fineBin));
                estimator.Expected(expected);
            }

            var muHat = ForLimits == ForDiscovery ? excess : ForLimits.At(fineBin);
            limits.SetExpected(row, expected);
            (limits.MuHat[row], limits.Segments[row]) = (muHat / share, segments);
            limits.Q0[row] = Math.Pow(Math.Max(0, estimator.Significance(excess)), 2);
            limits.Observed[row] = Math.Sqrt(ofLimit!.Limit(muHat));
        }

        CoverPeaksBetweenBins(limits.Observed);
        return limits;
    }

    private long SegmentsOf(Estimator estimator)
    {
        var segments = 0.0;
        for (var series = 0; series < estimator.Factors.Length; series++)
        {
            segments += estimator.Factors[series] > 0 ? filtered.Sums.Tallies[series].Segments : 0;
        }

        return (long)segments;
    }

    /// <summary>
    /// For a mass between two bins, the larger of their limits must hold. It does unless μ̂ peaks between them, and
    /// then the larger one is raised to the limit at that peak.
    /// </summary>
    private void CoverPeaksBetweenBins(double[] observed)
    {
        var grid = filtered.Model.Grid;
        foreach (var (fineBin, muHat, estimator) in ForLimits.Peaks())
        {
            var limit = Math.Sqrt(estimator.Limit(muHat));
            var below = (int)Math.Floor(Math.Log(band.FrequencyOf(fineBin) / grid.FMin) / grid.LogStep) - band.FirstBin;
            if (below >= -1 && below < observed.Length)
            {
                var (low, high) = (Math.Max(0, below), Math.Min(observed.Length - 1, below + 1));
                ref var larger = ref observed[observed[low] > observed[high] ? low : high];
                larger = Math.Max(larger, limit);
            }
        }
    }
}
