using Lpsd.Inference;
using Lpsd.Simulation;
using Lpsd.Spectra;
using Lpsd.Validation;

namespace Lpsd.Tests.Inference;

/// <summary>Small, seeded versions of the studies in docs/validation.md.</summary>
public class ValidationTests
{
    [Theory]
    [InlineData(1, 0.2, 150_000)]
    [InlineData(3, 0.8, 100_000)]
    [InlineData(12, 0.8, 100_000)]
    [InlineData(600, 0.8, 80_000)]
    public void NoiseGivesTheTrueBackgroundAndNoExcessOfHighSignificances(int sections, double overlap, int bins)
    {
        var tally = NoiseStudy.AtSections(sections, overlap, NoiseSpectrum.O3Like, bins);

        Assert.Equal(1, tally.BackgroundOverTruth, 0.02);
        Assert.InRange(tally.ExcludedWindows, 0, 0.01);
        Assert.InRange(tally.TwoSigmaRate, 0.4, 1.3);
        Assert.InRange(tally.ThreeSigmaRate, 0.1, 1.3);
        Assert.Equal(0, tally.Candidates);
    }

    [LongFact]
    public void ManySegmentsAddUpNoBias()
    {
        var limits = CoverageStudy.Pair(1, 0.2, 10_000, segments: 250).Run().Limits;

        // Centring removes an offset of about 0.012σ in each segment, which these 500 would add up to 0.27σ.
        Assert.Equal(
            0,
            limits.MuHat.Zip(limits.Expected, (muHat, expected) => 1.96 * muHat / (expected * expected)).Average(),
            0.08
        );
    }

    [Theory]
    [InlineData(1, 0.2)]
    [InlineData(12, 0.8)]
    public void AForestOfLinesLeavesTheBackground(int sections, double overlap)
    {
        var (shift, excluded) = LineStudy.Forest(sections, overlap, 100, 1e4, runs: 1);

        Assert.Equal(0, shift, 0.03);
        Assert.InRange(excluded, 0, 0.01);
    }

    [LongFact]
    public void LimitsCoverInjections()
    {
        var trials = CoverageStudy.Trials(CoverageStudy.Pair(24, 0.8, 30_000), 1000);

        Assert.InRange(CoverageStudy.Coverage(trials), 0.94, 0.99);
        Assert.Equal(0, CoverageStudy.Bias(trials), 0.05);
    }

    [Fact]
    public void TheExpectedLimitAgreesWithTheObservedOnesTheClosedFormAndTheForecast()
    {
        var scenario = CoverageStudy.Pair(400, 0.2, 20_000);

        var outcome = scenario.Run();

        Assert.Equal(
            1,
            SensitivityStudy.MedianRatio(outcome.Limits.Expected, SensitivityStudy.ClosedForm(scenario, outcome)),
            0.05
        );
        Assert.Equal(1, SensitivityStudy.MedianRatio(outcome.Limits.Expected, scenario.Forecast().Expected), 0.02);
        Assert.Equal(0.16, SensitivityStudy.ShareBelow(outcome, outcome.Limits.ExpectedMinus1), 0.03);
        Assert.Equal(0.5, SensitivityStudy.ShareBelow(outcome, outcome.Limits.Expected), 0.03);
        Assert.Equal(0.84, SensitivityStudy.ShareBelow(outcome, outcome.Limits.ExpectedPlus1), 0.03);
    }

    [Fact]
    public void MoreOverlapTightensTheLimitAsForecast()
    {
        var sparse = CoverageStudy.Pair(100, 0.2, 10_000);
        var dense = sparse with { Spectrum = sparse.Spectrum with { Overlap = 0.8 } };

        var expected = dense.Run().Limits.Expected;

        Assert.InRange(SensitivityStudy.MedianRatio(expected, sparse.Run().Limits.Expected), 0.68, 0.77);
        Assert.Equal(1, SensitivityStudy.MedianRatio(expected, dense.Forecast().Expected), 0.02);
    }

    [Fact]
    public void TheBandApproximationGivesNearlyTheSameLimits()
    {
        var comparison = BandStudy.Compare(Scenario.WithSections(20, 60, 0.8, 50_000, 100));

        Assert.Equal(1, comparison.MeanRatio, 0.005);
        Assert.Equal(1, comparison.Limit, 0.02);
        Assert.InRange(comparison.Noise.ThreeSigmaRate, 0.2, 1.3);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(300, false)]
    public void ToysDifferFromTheFormulaOnlyWithFewSections(int sections, bool differs)
    {
        var summary = ToyStudy.Check(CoverageStudy.Pair(sections, 0.8, 5000), 100);

        Assert.Equal(100, summary.Bins);
        Assert.Equal(differs, summary.Differs);
    }

    [SharedDataFact]
    public void RealStrainGetsLimitsAndItsLinesAreVetoed()
    {
        var outcome = RealDataStudy.Search(new PublicData(Checkout.SharedData("")), RealDataStudy.Standard);
        var candidates = outcome.Candidates();

        Assert.InRange(
            outcome.Limits.Observed.Count(double.IsFinite),
            0.8 * outcome.Limits.Count,
            outcome.Limits.Count
        );
        Assert.Contains(candidates, candidate =>
            Math.Abs(candidate.Frequency - 180) < 0.2 && candidate.Vetoes.Contains(Veto.KnownLine)
        );
        Assert.All(candidates, candidate => Assert.NotEmpty(candidate.Vetoes));
    }

    [SharedDataFact]
    public void TheForecastForThePapersSelectionCountsIts40Segments()
    {
        var curve = ForecastStudy.Curve(
            new PublicData(Checkout.SharedData("")),
            new SpectrumOptions { Overlap = 0.2 },
            new SearchOptions { LimitMethod = LimitMethod.Qmu },
            1e5
        );

        Assert.Equal(40, curve(70).Segments);
    }

    /// <summary>The values are those of the two formulas with SciPy's constants.</summary>
    [Fact]
    public void TheAuthorsTwoFormulasForBetaGiveTheirKnownValues()
    {
        Assert.Equal(1, AuthorsBeta.Earlier(50, 8.6e6) / 3.065738e-8, 1e-6);
        Assert.Equal(1, AuthorsBeta.Later(50, 8.6e6) / 6.186875e-9, 1e-6);
    }
}
