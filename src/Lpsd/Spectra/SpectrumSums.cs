using System.Numerics;

namespace Lpsd.Spectra;

/// <summary>
/// The <see cref="SectionSums"/> of each bin from a layout's first, as the arrays that a result takes over.
/// </summary>
/// <param name="series">1 for a spectrum, which leaves the other arrays empty, or 2 for a cross-spectrum.</param>
internal sealed class SpectrumSums(int bins, int series)
{
    public bool IsPair => series == 2;

    public double[] First { get; } = new double[bins];

    public double[] Second { get; } = new double[series == 2 ? bins : 0];

    public Complex[] Cross { get; } = new Complex[series == 2 ? bins : 0];

    public static int BytesPerBin(int series) => (series == 2 ? 4 : 1) * sizeof(double);

    public void Add(int index, SectionSums sums)
    {
        First[index] += sums.First;
        if (IsPair)
        {
            Second[index] += sums.Second;
            Cross[index] += new Complex(sums.CrossRe, sums.CrossIm);
        }
    }

    /// <returns>Whether the densities are finite. The cross density, which they bound, then is too.</returns>
    public bool Scale(int index, double factor)
    {
        First[index] *= factor;
        if (IsPair)
        {
            Second[index] *= factor;
            Cross[index] *= factor;
        }

        return double.IsFinite(First[index]) && (!IsPair || double.IsFinite(Second[index]));
    }
}
