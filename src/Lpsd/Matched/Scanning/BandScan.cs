using Lpsd.Inference;
using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Summing;

namespace Lpsd.Matched.Scanning;

/// <summary>Finds μ̂ at every fine bin of a band, and from it the results on the logarithmic grid.</summary>
internal sealed class BandScan
{
    // An estimator serves a few independent values, and never so many hertz that the noise changes by over 3%.
    private const double ResolutionsPerEstimator = 4;
    private const double MostHertzPerEstimator = 0.03;

    /// <summary>A cubic needs two fine bins on either side.</summary>
    private const int CubicReach = 2;

    private readonly FilteredBand filtered;
    private readonly Band band;
    private readonly int first;
    private readonly int binsPerEstimator;
    private readonly Estimator?[] estimators;

    /// <summary>From the fine bin <see cref="first"/> on.</summary>
    private readonly double[] muHats;

    public BandScan(FilteredBand filtered)
    {
        (this.filtered, band) = (filtered, filtered.Band);
        var grid = filtered.Model.Grid;

        // A mass beside the band's first or last bin is bounded by that bin too.
        first = Math.Max(0, (int)band.FineBinOf(grid.Frequency(band.FirstBin - 1)) - CubicReach);
        var end = Math.Min(
            filtered.Bins,
            (int)band.FineBinOf(grid.Frequency(band.FirstBin + band.Bins)) + CubicReach + 2
        );
        muHats = new double[end - first];

        var resolution = filtered.Series.Min(series => series?.Resolution) ?? double.PositiveInfinity;
        binsPerEstimator = (int)
            Math.Max(1, band.Period * Math.Min(MostHertzPerEstimator, ResolutionsPerEstimator * resolution));
        estimators = new Estimator?[(muHats.Length + binsPerEstimator - 1) / binsPerEstimator];
        for (var index = 0; index < estimators.Length; index++)
        {
            var (from, to) = RangeOf(index);
            estimators[index] = filtered.EstimatorAt((from + to) / 2);
        }

        AddPowers();
        var pairs = SeriesPairs
            .Of(filtered.Series.Count)
            .Where(pair => filtered.Model.IsCoherent && pair.First < pair.Second);
        foreach (var (one, other) in pairs.Where(pair => filtered.Sums.Real(pair.First, pair.Second).Length > 0))
        {
            AddCrossPower(one, other);
        }
    }

    /// <summary>Null where no series counts.</summary>
    public Estimator? EstimatorAt(double fineBin) => estimators[(int)(fineBin - first) / binsPerEstimator];

    public LimitColumns Limits()
    {
        var (limits, grid) = (new LimitColumns(band.FirstBin, band.Bins), filtered.Model.Grid);
        Span<double> expected = stackalloc double[LimitCalculator.Bands];
        var (current, segments, share) = (default(Estimator), 0L, 1.0);
        for (var row = 0; row < band.Bins; row++)
        {
            var fineBin = band.FineBinOf(grid.Frequency(band.FirstBin + row));
            if (
                EstimatorAt(fineBin) is not { } estimator
                || Interpolate(fineBin) is var muHat && !double.IsFinite(muHat)
            )
            {
                continue;
            }

            if (estimator != current)
            {
                (current, segments, share) = (
                    estimator,
                    SegmentsOf(estimator),
                    filtered.ShareInBin(estimator, (int)fineBin)
                );
                estimator.Expected(expected);
            }

            limits.SetExpected(row, expected);
            (limits.MuHat[row], limits.Segments[row]) = (muHat / share, segments);
            limits.Q0[row] = Math.Pow(Math.Max(0, estimator.Significance(muHat)), 2);
            limits.Observed[row] = Math.Sqrt(estimator.Limit(muHat));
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

    private (int From, int To) RangeOf(int estimator) =>
        (first + (estimator * binsPerEstimator), first + Math.Min(muHats.Length, (estimator + 1) * binsPerEstimator));

    private void AddPowers()
    {
        for (var index = 0; index < estimators.Length; index++)
        {
            var (from, to) = RangeOf(index);
            if (estimators[index] is not { } estimator)
            {
                muHats.AsSpan(from - first, to - from).Fill(double.NaN);
                continue;
            }

            for (var series = 0; series < estimator.Factors.Length; series++)
            {
                if (estimator.Factors[series] is > 0 and var factor)
                {
                    filtered.AddExcess(series, factor, from, muHats.AsSpan(from - first, to - from));
                }
            }
        }
    }

    /// <summary>
    /// The pair and its mirror add to twice the part that has the signal's phase. Noise gives it no mean.
    /// </summary>
    private void AddCrossPower(int one, int other)
    {
        var sums = filtered.Sums;
        var (real, imaginary) = filtered.Cross(one, other);
        for (var index = 0; index < estimators.Length; index++)
        {
            if (estimators[index] is { } estimator)
            {
                var (from, to) = RangeOf(index);
                var factor =
                    2
                    * Math.Sqrt(estimator.Factors[one])
                    * Math.Sqrt(estimator.Factors[other])
                    * sums.Scales[one]
                    * sums.Scales[other];
                var (sin, cos) = Math.SinCos(filtered.Model.CrossPhase(one, other, band.FrequencyOf(from)));
                for (var bin = from; bin < to; bin++)
                {
                    muHats[bin - first] += factor * ((cos * real[bin]) + (sin * imaginary[bin]));
                }
            }
        }
    }

    /// <summary>Lagrange's cubic through the four nearest fine bins.</summary>
    private double Interpolate(double fineBin)
    {
        var below = (int)fineBin - first;
        var x = fineBin - Math.Floor(fineBin);
        var (a, b, c, d) = (muHats[below - 1], muHats[below], muHats[below + 1], muHats[below + 2]);
        return (x * (x - 1) * (((x + 1) * d) - ((x - 2) * a)) / 6)
            + ((x + 1) * (x - 2) * (((x - 1) * b) - (x * c)) / 2);
    }

    /// <summary>
    /// For a mass between two bins, the larger of their limits must hold. It does unless μ̂ peaks between them, and
    /// then the larger one is raised to the limit at that peak.
    /// </summary>
    private void CoverPeaksBetweenBins(double[] observed)
    {
        var grid = filtered.Model.Grid;
        for (var index = 1; index < muHats.Length - 1; index++)
        {
            var (before, top, after) = (muHats[index - 1], muHats[index], muHats[index + 1]);
            if (!(top > before && top >= after))
            {
                continue;
            }

            // The vertex of the parabola through the three.
            var shift = (after - before) / (2 * ((2 * top) - before - after));
            var limit = Math.Sqrt(EstimatorAt(first + index)!.Limit(top + (shift * (after - before) / 4)));
            var below =
                (int)Math.Floor(Math.Log(band.FrequencyOf(first + index + shift) / grid.FMin) / grid.LogStep)
                - band.FirstBin;
            if (below >= -1 && below < observed.Length)
            {
                var (low, high) = (Math.Max(0, below), Math.Min(observed.Length - 1, below + 1));
                ref var larger = ref observed[observed[low] > observed[high] ? low : high];
                larger = Math.Max(larger, limit);
            }
        }
    }
}
