using Lpsd.Spectra;
using Lpsd.Validation;
using Xunit.Abstractions;

namespace Lpsd.Tests.Inference;

/// <summary>
/// At the default Q a halo line is as wide as a bin, so its shape enters the limit. At small Q it does not.
/// </summary>
public sealed class DefaultQCoverageTests(ITestOutputHelper output)
{
    [LongFact]
    public void LimitsCoverHaloLines()
    {
        // 2 × 24 sections count as just over 40, the fewest at which a job gives no warning.
        var defaults = new SpectrumOptions();
        var scenario = CoverageStudy.Pair(24, defaults.Overlap, defaults.Q);

        var trials = CoverageStudy.Trials(scenario, 800);

        // Two binomial standard errors below 95%.
        var leastCoverage = 0.95 - (2 * Math.Sqrt(0.95 * 0.05 / trials.Count));
        var (coverage, bias) = (CoverageStudy.Coverage(trials), CoverageStudy.Bias(trials));

        // Taking the line for a tone would lower every limit on μ by the factor κ. The bound must notice that.
        var kappa = scenario.Model().Halo.Kappa;
        var coverageAsTone = trials.Average(trial => kappa * trial.Limit >= trial.Strength ? 1.0 : 0);
        output.WriteLine($"{trials.Count} lines: coverage {coverage}, as a tone {coverageAsTone}, bias {bias}.");
        Assert.InRange(coverage, leastCoverage, 0.99);
        Assert.InRange(coverageAsTone, 0, leastCoverage);

        // A line between bins loses 2.7% on average.
        Assert.Equal(-0.027, bias, 0.025);
    }
}
