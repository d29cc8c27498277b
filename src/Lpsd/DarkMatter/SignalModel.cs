using Lpsd.Spectra;

namespace Lpsd.DarkMatter;

/// <summary>What dark matter adds to a bin's density: μ·β, with μ = Λ⁻² in GeV⁻².</summary>
internal sealed class SignalModel
{
    private readonly double relativeBandwidth;
    private readonly double localDensity;

    /// <param name="localDensity">In GeV/cm³.</param>
    public SignalModel(SpectrumOptions spectrum, double localDensity = ScalarField.StandardDensity)
    {
        var window = new KaiserWindow(spectrum.WindowBeta);
        Halo = StandardHalo.ResponseOf(window, spectrum.Q);
        relativeBandwidth = window.NoiseBandwidth / spectrum.Q;
        this.localDensity = localDensity;

        // In the band approximation a bin also lies off its own frequency, which doubles the variance of the line's offset.
        var shortfall = (1 / window.PowerResponse(0.5)) - 1;
        BetweenBinShare = spectrum.Method == SpectrumMethod.BandApproximation ? shortfall : shortfall / 2;
    }

    public HaloResponse Halo { get; }

    /// <summary>The power that a line between two bins typically hides from the nearer one, as a share of what that bin sees: half the worst case.</summary>
    public double BetweenBinShare { get; }

    /// <summary>β = κ·ρ/(A²·m²·ENBW), in GeV²/Hz.</summary>
    public double Beta(double frequency, double response)
    {
        var amplitude = ScalarField.ToneAmplitude(1, frequency, response, localDensity);
        return Halo.Kappa * amplitude * amplitude / (2 * relativeBandwidth * frequency);
    }
}
