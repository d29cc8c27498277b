using Lpsd.Numerics.Fourier;
using Lpsd.Spectra;
using MathNet.Numerics;

namespace Lpsd.Matched.Layout;

/// <summary>
/// How a band is cut out of the strain: a filter that is flat across it, and a complex series that holds the
/// frequencies from <see cref="BaseFrequency"/> to that plus <see cref="Rate"/>.
/// </summary>
internal sealed class Channel
{
    /// <summary>In Hz. Narrower bands would hold too few neighbours to measure the noise of short data.</summary>
    public const double NarrowestBand = 3;

    /// <summary>The filter's impulse response has fallen to 1e-8 after this many seconds.</summary>
    public const int FilterSeconds = 4;

    /// <summary>The noise is followed in frames this long, so each must be a length that can be transformed.</summary>
    public const int FrameSeconds = 8;

    /// <summary>
    /// Each flank is the integral of a Gaussian of this σ in Hz, so the impulse response falls as exp(−2π²σ²t²).
    /// </summary>
    private const double FlankSigma = 0.24;

    // From the middle of a flank, its gain is within 2e-4 of 1 at the one distance, and below 1e-8 at the other.
    private const double FlatDistance = 3.5 * FlankSigma;
    private const double StopDistance = 5.6 * FlankSigma;

    // The flat part reaches beyond the band, so that the bins at its ends have neighbours on both sides.
    private const double MarginShare = 1.0 / 8;
    private const double LeastMargin = 0.5;
    private const double MostMargin = 4;

    public Channel(FrequencyBand band)
    {
        var width = band.High - band.Low;
        var margin =
            Math.Clamp(MarginShare * width, LeastMargin, MostMargin) + (Math.Max(0, NarrowestBand - width) / 2);
        Flat = new FrequencyBand(band.Low - margin, band.High + margin);
        var flank = FlatDistance + StopDistance;
        BaseFrequency = Math.Floor((Flat.Low - flank) * Piece.TimeGrain) / Piece.TimeGrain;
        Rate = FftSizes.AtLeast(FrameSeconds * (long)Math.Ceiling(Flat.High + flank - BaseFrequency)) / FrameSeconds;
    }

    public FrequencyBand Flat { get; }

    public double BaseFrequency { get; }

    /// <summary>Complex samples per second.</summary>
    public int Rate { get; }

    public double GainAt(double frequency)
    {
        var inside = FlatDistance + Math.Min(frequency - Flat.Low, Flat.High - frequency);
        return inside > 2 * StopDistance ? 1 : SpecialFunctions.Erfc(-inside / (Math.Sqrt(2) * FlankSigma)) / 2;
    }
}
