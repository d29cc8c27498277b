using Lpsd.DarkMatter;
using Lpsd.Spectra;
using Lpsd.Validation;
using MathNet.Numerics.Distributions;

namespace Lpsd.Tests.DarkMatter;

public class SignalModelTests
{
    [Fact]
    public void BetaMatchesTheWorkedExample()
    {
        var model = ForecastStudy.ScalarResponse(8.6e6);

        Assert.Equal(6.2232e-9, model.Beta(0, 50) / model.Halo.Kappa, 2e-13);
    }

    [Theory]
    [InlineData(1_000_000, 0.9247)] // From two million sampled velocities, in numpy.
    [InlineData(1000, 1)]
    public void KappaMatchesKnownValues(int q, double kappa) =>
        Assert.Equal(kappa, new HaloResponse(HaloShape.Standard, new KaiserWindow(30), q).Kappa, 3e-4);

    [Fact]
    public void LineShapeMatchesSampledVelocities()
    {
        var normal = new Normal(0, 229 / Math.Sqrt(2), new Random(1));
        var offsets = Enumerable
            .Range(0, 200_000)
            .Select(_ => (X: normal.Sample(), Across: Math.Pow(normal.Sample(), 2) + Math.Pow(normal.Sample(), 2)))
            .Where(v => (v.X * v.X) + v.Across < 528 * 528)
            .Select(v => (Math.Pow(v.X + 241, 2) + v.Across) / (2 * 299_792.458 * 299_792.458))
            .ToList();

        foreach (var share in new[] { 0.05, 0.3, 0.6, 0.9, 0.99 })
        {
            var offset = HaloShape.Standard.OffsetAtShare(share);
            Assert.Equal(share, offsets.Count(value => value < offset) / (double)offsets.Count, 0.004);
        }
    }
}
