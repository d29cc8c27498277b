using System.Numerics;

namespace Lpsd.Spectra;

/// <summary>
/// The cross-spectrum of two simultaneous series, with the spectrum of each. All share their bins and sections, so
/// <see cref="First"/> gives the frequency and the number of sections of every element.
/// </summary>
public sealed class CrossSpectrum
{
    internal CrossSpectrum(Spectrum first, Spectrum second, ReadOnlyMemory<Complex> csd) =>
        (First, Second, Csd) = (first, second, csd);

    /// <summary>The spectrum of the first series, whose sections have the coefficients X.</summary>
    public Spectrum First { get; }

    /// <summary>The spectrum of the second series, whose sections have the coefficients Y.</summary>
    public Spectrum Second { get; }

    /// <summary>
    /// The one-sided cross spectral density in 1/Hz, from the mean of conj(X)·Y, as in <c>scipy.signal.csd</c>.
    /// </summary>
    public ReadOnlyMemory<Complex> Csd { get; }

    /// <summary>
    /// The magnitude-squared coherence of an element, from 0 to 1, or NaN where a series has no power. Unrelated noise
    /// gives about 1/sections, and a bin of one section always gives 1.
    /// </summary>
    public double Coherence(int index) =>
        Spectra.Coherence.Of(Csd.Span[index], First.Psd.Span[index], Second.Psd.Span[index]);

    /// <summary>
    /// The phase of the second series less that of the first, in radians from −π to π, or NaN where the cross density
    /// is 0. A second series that lags by τ gives −2πfτ.
    /// </summary>
    public double Phase(int index) => Spectra.Coherence.PhaseOf(Csd.Span[index]);
}
