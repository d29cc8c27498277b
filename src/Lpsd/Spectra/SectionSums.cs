using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lpsd.Spectra;

/// <summary>
/// Sums over a bin's sections of |X|² and, where there is a second series with coefficients Y, of |Y|² and conj(X)·Y.
/// </summary>
internal record struct SectionSums(double First, double Second, double CrossRe, double CrossIm)
{
    public static SectionSums operator /(SectionSums sums, double divisor) =>
        new(sums.First / divisor, sums.Second / divisor, sums.CrossRe / divisor, sums.CrossIm / divisor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Complex x) => First += (x.Real * x.Real) + (x.Imaginary * x.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Complex x, Complex y)
    {
        Add(x);
        Second += (y.Real * y.Real) + (y.Imaginary * y.Imaginary);
        CrossRe += (x.Real * y.Real) + (x.Imaginary * y.Imaginary);
        CrossIm += (x.Real * y.Imaginary) - (x.Imaginary * y.Real);
    }
}
