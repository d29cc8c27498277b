using Lpsd.Background;
using Lpsd.Spectra;
using Lpsd.Validation;
using MathNet.Numerics.Statistics;

namespace Lpsd.Tests.Background;

public class NoiseLawTests
{
    /// <summary>The values are from a Nelder-Mead fit in scipy.</summary>
    [Theory]
    [InlineData(0.3, 1.779, 5.373, -10.31)]
    [InlineData(1, 0.960, 2.002, -4.23)]
    [InlineData(12, 0.217, 0.392, -1.47)]
    [InlineData(100, 0.057, 0.118, -0.87)]
    public void LawIsTheMaximumLikelihoodFitToLogGamma(double sections, double location, double scale, double shape)
    {
        var law = NoiseLaw.For(sections);

        Assert.Equal(location, law.Location, 0.002 * (1 + location));
        Assert.Equal(scale, law.Scale, 0.004 * scale);
        Assert.Equal(shape, law.Shape, -0.006 * shape);
    }

    [Theory]
    [InlineData(30, 0)]
    [InlineData(30, 0.5)]
    [InlineData(1e4, 0)]
    [InlineData(1e4, 3)]
    public void MeanRatioIsOne(double sections, double extraSkewness)
    {
        var law = NoiseLaw.For(sections, extraSkewness);
        var step = law.Scale / 100;

        var mean = Enumerable.Range(-1000, 2000).Sum(i => step * Math.Exp(i * step) * law.Density(i * step));

        Assert.Equal(1, mean, 0.001 * law.Scale);
    }

    [Theory]
    [InlineData(3, 0.8)]
    [InlineData(12, 0.2)]
    [InlineData(12, 0.95)]
    public void EffectiveSectionsAndCorrelationLengthMatchRealSpectra(int sections, double overlap)
    {
        var scenario = Scenario.WithSections(sections, sections, overlap, 100_000, 100) with { Noise = Scenario.White };
        var spectra = Enumerable.Range(0, 1 + (100_000 / new FrequencyGrid(scenario.Spectrum).Count))
            .Select(index => LogSpectrum.Compute(scenario.Strain("H1", index), scenario.Spectrum));
        double[] ratios = [.. spectra.SelectMany(spectrum => spectrum.Psd.ToArray()).Select(psd => psd / Math.Pow(Scenario.White.Asd(0), 2))];
        var statistics = SectionStatistics.For(scenario.Spectrum);

        Assert.Equal(1, ratios.Variance() * statistics.EffectiveSections(sections), 0.04);
        Assert.Equal(1, (1 + (2 * Correlation.Auto(ratios, 8, 1).Sum())) / statistics.BinCorrelation(sections).Length(1), 0.04);
    }
}
