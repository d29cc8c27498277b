using System.Numerics;
using Lpsd.Matched.Law;
using Lpsd.Matched.Summing;
using MathNet.Numerics.Distributions;

namespace Lpsd.Tests.Matched;

/// <summary>The statistic's law against closed forms.</summary>
public sealed class LawTests
{
    [Theory]
    [InlineData(1, 0.02)]
    [InlineData(7.5, 0.002)]
    [InlineData(1e5, 1e-4)]
    public void EqualExponentialsFollowTheGammaLaw(double count, double tolerance)
    {
        var sum = new ExponentialSum([3], [count]);
        foreach (var sigma in new[] { -3, -1, 0, 0.5, 3, 5 })
        {
            var t =
                3
                * MathNet.Numerics.RootFinding.Bisection.FindRoot(
                    x => Gamma.CDF(count, 1, x) - Normal.CDF(0, 1, sigma),
                    0,
                    (2 * count) + 50,
                    1e-10,
                    200
                );
            Assert.Equal(sigma, sum.Quantile(t), 2 * tolerance);
        }

        Assert.Equal(Normal.InvCDF(0, 1, Gamma.CDF(count, 1, count)), sum.Quantile(3 * count), tolerance);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.693)]
    [InlineData(5)]
    [InlineData(1e7)]
    public void OneModeHasTheLimitOfAnExponential(double t)
    {
        // P(T < t given ν) = 1 − exp(−t/(1 + ν)). The saddlepoint is up to 8% high in a far lower tail.
        var exact = (t / -Math.Log(1 - (0.05 * (1 - Math.Exp(-t))))) - 1;

        Assert.InRange(EstimatorOf(modes: 1).Limit(t - 1) / exact, 0.99, 1.06);
    }

    [Fact]
    public void ManyModesHaveTheLimitsOfAGaussian()
    {
        var estimator = EstimatorOf(modes: 1e6);
        var expected = new double[5];
        estimator.Expected(expected);

        // Cowan, Cranmer, Gross and Vitells (2011): Φ⁻¹(1 − α·Φ(N)) + N for the band at Nσ.
        Assert.Equal(
            [1.052, 1.412, 1.960, 2.727, 3.656],
            expected.Select(
                (limit, band) => (limit / estimator.Sigma) - (Estimator.ResponseAllowance * Math.Max(0, band - 2))
            ),
            (a, b) => Math.Abs((a / b) - 1) < 0.005
        );
        Assert.Equal(7, estimator.Significance(7 * estimator.Sigma), 0.03);
    }

    [Fact]
    public void AnUncertainLevelLowersTheSignificanceAsTheFLawSays()
    {
        const double Variance = 1.0 / 60;
        var exact = -Normal.InvCDF(0, 1, Math.Pow(1 + (Variance * 25), -1 / Variance));

        Assert.Equal(
            exact,
            EstimatorOf(modes: 1, new SeriesState(1, 1) { LevelVariance = Variance }).Significance(24),
            0.03
        );
    }

    [Fact]
    public void CalibrationBoundsAStrongSignalByItsOwnQuantile()
    {
        var (exact, uncertain) = (
            EstimatorOf(modes: 1e8),
            EstimatorOf(modes: 1e8, new SeriesState(1, 1) { CalibrationWidth = 0.05 })
        );
        var muHat = 1e4 * exact.Sigma;

        Assert.Equal(1 + Estimator.ResponseAllowance, exact.Limit(muHat) / muHat, 0.002);
        Assert.Equal(Math.Exp(2 * 1.645 * 0.05), uncertain.Limit(muHat) / muHat, 0.003);
        Assert.InRange(uncertain.Limit(0) / exact.Limit(0), 1.005, 1.02);
    }

    private static Estimator EstimatorOf(double modes, SeriesState? state = null)
    {
        var block = new WeightBlock(1);
        block.Add(0, 0, 0, 1);
        var moments = new Moments(
            [modes],
            new[,]
            {
                { modes },
            },
            new[,]
            {
                { modes },
            }
        );
        var book = new LawBook(
            [block],
            moments,
            new LawKernels((_, _, _) => Complex.One, (_, _, _) => Complex.One, IsCoherent: false),
            0.95
        );
        return Estimator.For(moments, book, [state ?? new SeriesState(1, 1)], Estimator.SigmasOf(0.95))!;
    }
}
