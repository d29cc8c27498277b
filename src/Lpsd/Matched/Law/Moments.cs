using System.Numerics;
using Lpsd.Matched.Summing;
using Lpsd.Numerics;

namespace Lpsd.Matched.Law;

/// <summary>
/// The exact moments of the filtered sums t_de. Let n_d be a series' noise at some frequency over the noise that set
/// its weights, and h_d the signal's amplitude. Then t_dd has the mean n_d·Mean_d in noise, t_de has the variance
/// n_d·n_e·Variance_de, and a signal adds (h_d·h_e/2)·Response_de to its mean.
/// </summary>
internal sealed record Moments(double[] Mean, double[,] Variance, double[,] Response)
{
    public int Series => Mean.Length;

    /// <param name="field">R at a lag in seconds.</param>
    public static Moments Of(LagSums lags, LineFilter filter, Func<double, Complex> field)
    {
        var (ofNoise, ofSignal) = (new double[(2 * lags.LongestLag) + 1], new double[(2 * lags.LongestLag) + 1]);
        for (var index = 0; index < ofNoise.Length; index++)
        {
            var lag = (index - lags.LongestLag) * lags.Step;
            var kernel = filter.Kernel(lag);
            ofNoise[index] = (Complex.Conjugate(kernel) * kernel).Real;
            ofSignal[index] = (Complex.Conjugate(kernel) * field(lag)).Real;
        }

        return new Moments(
            lags.NoiseTotals,
            Symmetric(lags.NoiseTotals.Length, (first, second) => Sums.Dot(lags.Noise(first, second), ofNoise)),
            Symmetric(lags.NoiseTotals.Length, (first, second) => Sums.Dot(lags.Signal(first, second), ofSignal))
        );
    }

    public static double[,] Symmetric(int series, Func<int, int, double> valueOf)
    {
        var matrix = new double[series, series];
        foreach (var (first, second) in SeriesPairs.Of(series))
        {
            matrix[first, second] = matrix[second, first] = valueOf(first, second);
        }

        return matrix;
    }

    /// <summary>The number of equal exponentials that would scatter as t_dd does: 1 for short data.</summary>
    public double Modes(int series) => Mean[series] * Mean[series] / Variance[series, series];

    /// <summary>1 for two series that see the field at the same times, and 0 if they lie many τ apart.</summary>
    public double Overlap(int first, int second) =>
        Math.Clamp(
            Response[first, second] / Math.Sqrt(Response[first, first]) / Math.Sqrt(Response[second, second]),
            0,
            1
        );
}
