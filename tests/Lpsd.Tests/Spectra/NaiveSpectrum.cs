using System.Numerics;
using MathNet.Numerics;

namespace Lpsd.Tests.Spectra;

/// <summary>The definition in its plainest form. It shares no code with the library.</summary>
internal static class NaiveSpectrum
{
    public static (double Psd, long Sections) Bin(
        double[] x,
        double rate,
        double frequency,
        int q,
        double overlap,
        double beta
    ) => Sum(x, rate, (int)Math.Floor((rate * q / frequency) + 0.5), q, overlap, beta);

    public static (double Psd, long Sections) Sum(
        double[] x,
        double rate,
        int length,
        long cycles,
        double overlap,
        double beta
    )
    {
        var coefficients = Coefficients(x, rate, length, cycles, overlap, beta);
        return (Density(coefficients, coefficients).Real, coefficients.Length);
    }

    /// <summary>The mean of conj(X)·Y.</summary>
    public static Complex Density(Complex[] first, Complex[] second) =>
        first.Zip(second, (x, y) => Complex.Conjugate(x) * y).Aggregate(Complex.Add) / first.Length;

    /// <summary>Each section's coefficient, scaled so that its squared magnitude is a density.</summary>
    public static Complex[] Coefficients(double[] x, double rate, int length, long cycles, double overlap, double beta)
    {
        var hop = (int)Math.Floor(((1 - overlap) * length) + 1e-6);
        var (cos, sin, squares) = (new double[length], new double[length], 0.0);
        for (var n = 0; n < length; n++)
        {
            var u = (2.0 * n / (length - 1)) - 1;
            var weight =
                SpecialFunctions.BesselI0(beta * Math.Sqrt(Math.Max(0, 1 - (u * u)))) / SpecialFunctions.BesselI0(beta);
            var phase = 2 * Math.PI * (n * cycles % length) / length;
            (cos[n], sin[n]) = (weight * Math.Cos(phase), weight * Math.Sin(phase));
            squares += weight * weight;
        }

        var coefficients = new List<Complex>();
        for (var start = 0; start + length <= x.Length; start += hop)
        {
            var (re, im) = (0.0, 0.0);
            for (var n = 0; n < length; n++)
            {
                re += x[start + n] * cos[n];
                im += x[start + n] * sin[n];
            }

            coefficients.Add(new Complex(re, -im) * Math.Sqrt(2 / rate / squares));
        }

        return [.. coefficients];
    }

    public static double[] WhiteNoise(int length, int seed, double sigma = 1e-21)
    {
        var samples = new double[length];
        MathNet.Numerics.Distributions.Normal.Samples(new Random(seed), samples, 0, sigma);
        return samples;
    }
}
