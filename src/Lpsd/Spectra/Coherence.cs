using System.Numerics;

namespace Lpsd.Spectra;

/// <summary>What follows from a bin's cross density and its two densities.</summary>
internal static class Coherence
{
    /// <summary>|csd|²/(psd1·psd2), and NaN where a series has no power.</summary>
    public static double Of(Complex csd, double psd1, double psd2)
    {
        // The roots keep the product in range. Only rounding can take the ratio above 1.
        var ratio = psd1 > 0 && psd2 > 0 ? csd.Magnitude / Math.Sqrt(psd1) / Math.Sqrt(psd2) : double.NaN;
        return Math.Min(1, ratio * ratio);
    }

    public static double PhaseOf(Complex csd) => csd == Complex.Zero ? double.NaN : csd.Phase;

    /// <summary>The coherence that independent Gaussian noise exceeds in a bin with this probability.</summary>
    /// <remarks>
    /// The coefficients of n independent sections form a vector in Cⁿ for each series, and the coherence is the squared
    /// cosine of the angle between the two. For a random direction that follows Beta(1, n − 1), so it exceeds c with
    /// the probability (1 − c)^(n − 1). For overlapping sections, the effective number stands in for n.
    /// </remarks>
    public static double NoiseLevel(double effectiveSections, double probability) =>
        effectiveSections <= 1 ? 1 : 1 - Math.Pow(probability, 1 / (effectiveSections - 1));
}
