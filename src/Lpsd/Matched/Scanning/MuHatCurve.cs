using System.Numerics.Tensors;
using Lpsd.Matched.Law;
using Lpsd.Matched.Summing;

namespace Lpsd.Matched.Scanning;

/// <summary>μ̂ at every fine bin of a band, from an estimator for each block of neighbours.</summary>
internal sealed class MuHatCurve
{
    // An estimator serves a few independent values, and never so many hertz that the noise changes by over 3%.
    private const double ResolutionsPerEstimator = 4;
    private const double MostHertzPerEstimator = 0.03;

    /// <summary>A cubic needs two fine bins on either side.</summary>
    private const int CubicReach = 2;

    private readonly FilteredBand filtered;
    private readonly int first;
    private readonly int binsPerEstimator;
    private readonly Estimator?[] estimators;

    /// <summary>From the fine bin <see cref="first"/> on.</summary>
    private readonly double[] muHats;

    public MuHatCurve(FilteredBand filtered)
    {
        this.filtered = filtered;
        var (band, grid) = (filtered.Band, filtered.Model.Grid);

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
        for (var block = 0; block < estimators.Length; block++)
        {
            var (from, to) = RangeOf(block);
            estimators[block] = filtered.EstimatorAt((from + to) / 2);
        }

        Fill([.. Enumerable.Range(0, estimators.Length)]);
    }

    private MuHatCurve(MuHatCurve original, Dictionary<int, Estimator> replacements)
    {
        (filtered, first, binsPerEstimator) = (original.filtered, original.first, original.binsPerEstimator);
        (estimators, muHats) = ([.. original.estimators], [.. original.muHats]);
        foreach (var (block, estimator) in replacements)
        {
            estimators[block] = estimator;
        }

        Fill([.. replacements.Keys]);
    }

    /// <summary>Null where no series counts.</summary>
    public Estimator? EstimatorAt(double fineBin) => estimators[(int)(fineBin - first) / binsPerEstimator];

    /// <summary>Lagrange's cubic through the four nearest fine bins.</summary>
    public double At(double fineBin)
    {
        var below = (int)fineBin - first;
        var x = fineBin - Math.Floor(fineBin);
        var (a, b, c, d) = (muHats[below - 1], muHats[below], muHats[below + 1], muHats[below + 2]);
        return (x * (x - 1) * (((x + 1) * d) - ((x - 2) * a)) / 6)
            + ((x + 1) * (x - 2) * (((x - 1) * b) - (x * c)) / 2);
    }

    /// <summary>Each local maximum, as the vertex of the parabola through three fine bins.</summary>
    public IEnumerable<(double FineBin, double MuHat, Estimator Estimator)> Peaks()
    {
        for (var index = 1; index < muHats.Length - 1; index++)
        {
            var (before, top, after) = (muHats[index - 1], muHats[index], muHats[index + 1]);
            if (top > before && top >= after)
            {
                var shift = (after - before) / (2 * ((2 * top) - before - after));
                yield return (first + index + shift, top + (shift * (after - before) / 4), EstimatorAt(first + index)!);
            }
        }
    }

    /// <summary>
    /// With other estimators in some of the blocks that rise above so many σ. It is this curve if there are none.
    /// </summary>
    /// <param name="replace">Is given the fine bin of such a block's highest μ̂, and may return null.</param>
    public MuHatCurve Reweighted(Func<int, Estimator?> replace, double leastSigmas)
    {
        var replacements = new Dictionary<int, Estimator>();
        for (var block = 0; block < estimators.Length; block++)
        {
            var values = ValuesOf(block);
            var highest = TensorPrimitives.IndexOfMax<double>(values);
            if (
                values[highest] > leastSigmas * estimators[block]?.Sigma
                && replace(RangeOf(block).From + highest) is { } estimator
            )
            {
                replacements[block] = estimator;
            }
        }

        return replacements.Count == 0 ? this : new MuHatCurve(this, replacements);
    }

    private (int From, int To) RangeOf(int block) =>
        (first + (block * binsPerEstimator), first + Math.Min(muHats.Length, (block + 1) * binsPerEstimator));

    private Span<double> ValuesOf(int block)
    {
        var (from, to) = RangeOf(block);
        return muHats.AsSpan(from - first, to - from);
    }

    private void Fill(int[] blocks)
    {
        Array.ForEach(blocks, SetPowers);
        var pairs = SeriesPairs
            .Of(filtered.Series.Count)
            .Where(pair => filtered.Model.IsCoherent && pair.First < pair.Second);
        foreach (var (one, other) in pairs.Where(pair => filtered.Sums.Real(pair.First, pair.Second).Length > 0))
        {
            AddCrossPower(one, other, blocks);
        }
    }

    private void SetPowers(int block)
    {
        var values = ValuesOf(block);
        if (estimators[block] is not { } estimator)
        {
            values.Fill(double.NaN);
            return;
        }

        values.Clear();
        for (var series = 0; series < estimator.Factors.Length; series++)
        {
            if (estimator.Factors[series] is > 0 and var factor)
            {
                filtered.AddExcess(series, factor, RangeOf(block).From, values);
            }
        }
    }

    /// <summary>
    /// The pair and its mirror add to twice the part that has the signal's phase. Noise gives it no mean.
    /// </summary>
    private void AddCrossPower(int one, int other, int[] blocks)
    {
        var sums = filtered.Sums;
        var (real, imaginary) = filtered.Cross(one, other);
        foreach (var block in blocks)
        {
            if (estimators[block] is { } estimator)
            {
                var (from, to) = RangeOf(block);
                var factor =
                    2
                    * Math.Sqrt(estimator.Factors[one])
                    * Math.Sqrt(estimator.Factors[other])
                    * sums.Scales[one]
                    * sums.Scales[other];
                var (sin, cos) = Math.SinCos(filtered.Model.CrossPhase(one, other, filtered.Band.FrequencyOf(from)));
                for (var bin = from; bin < to; bin++)
                {
                    muHats[bin - first] += factor * ((cos * real[bin]) + (sin * imaginary[bin]));
                }
            }
        }
    }
}
