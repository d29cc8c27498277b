using Lpsd.Spectra;

namespace Lpsd.DarkMatter;

/// <summary>What dark matter adds to a bin's density: μ·β, with μ the square of the model's coupling.</summary>
internal sealed class BinResponse
{
    private readonly DetectorSignals signals;
    private readonly double relativeBandwidth;

    public BinResponse(DetectorSignals signals, HaloShape halo, SpectrumOptions spectrum)
    {
        var window = new KaiserWindow(spectrum.WindowBeta);
        (this.signals, Halo) = (signals, new HaloResponse(halo, window, spectrum.Q));
        relativeBandwidth = window.NoiseBandwidth / spectrum.Q;

        // The worst place for a line is half a bin from the nearest one. In the band approximation a bin also lies off
        // its own frequency, which doubles the variance of the line's offset.
        var shortfall = (1 / window.PowerResponse(0.5)) - 1;
        BetweenBinShare = spectrum.Method == SpectrumMethod.BandApproximation ? shortfall : shortfall / 2;
    }

    public HaloResponse Halo { get; }

    /// <summary>
    /// The power that a line between two bins typically hides from the nearer one, as a share of what that bin sees:
    /// half the worst case.
    /// </summary>
    public double BetweenBinShare { get; }

    /// <summary>κ, the share of a signal's power that the bin responds with, side bands included.</summary>
    public double Kappa(int detector, double frequency) =>
        signals.Reach == 0
            ? Halo.Kappa
            : signals
                .SideBandsOf(detector, detector, frequency)
                .Sum(side => side.Share.Real * Halo.KappaOf(side, frequency));

    /// <summary>
    /// β, the density that μ = 1 adds. A wave of amplitude h₀ has the mean power h₀²/2. The bin responds with the share
    /// κ of it, spread over the window's noise bandwidth, so β = κ·h₀²/(2·ENBW).
    /// </summary>
    public double Beta(int detector, double frequency)
    {
        var amplitude = signals.AmplitudeOf(detector, frequency);
        return Kappa(detector, frequency) * amplitude * amplitude / (2 * relativeBandwidth * frequency);
    }
}
