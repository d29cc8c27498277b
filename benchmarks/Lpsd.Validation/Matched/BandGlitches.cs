using Lpsd.Simulation;
using Lpsd.Spectra;

namespace Lpsd.Validation.Matched;

/// <summary>
/// Strain with a glitch in every minute: a sine-Gaussian of a few cycles within a band, with a signal-to-noise ratio
/// from 10 to 10,000. The simulator's own glitches lie below an eighth of the sample rate, which a study's band may
/// not.
/// </summary>
internal sealed class BandGlitches(ISampleSource strain, NoiseSpectrum noise, FrequencyBand band, RandomStream random)
    : ISampleSource
{
    private const double Interval = 60;
    private const double LeastSnr = 10;
    private const double MostSnr = 1e4;

    /// <summary>So many widths from its centre, the envelope is below 3e-16.</summary>
    private const double Reach = 6;

    public double SampleRate => strain.SampleRate;

    public long Length => strain.Length;

    public void Read(long position, Span<double> destination)
    {
        strain.Read(position, destination);
        var (from, to) = (position / SampleRate, (position + destination.Length) / SampleRate);
        for (var number = (long)(from / Interval) - 1; (number - 1) * Interval < to; number++)
        {
            var own = random.Branch(number);
            var frequency = band.Low * Math.Pow(band.High / band.Low, own.Uniform(0));
            var width = double.Lerp(3, 10, own.Uniform(1)) / (Math.Sqrt(2) * Math.PI * frequency);
            var amplitude = LeastSnr * Math.Pow(MostSnr / LeastSnr, own.Uniform(2)) / UnitSnr(frequency, width);
            var centre = (number + own.Uniform(3)) * Interval;
            var end = Math.Min(destination.Length, (centre + (Reach * width) - from) * SampleRate);
            for (var index = (int)Math.Max(0, (centre - (Reach * width) - from) * SampleRate); index < end; index++)
            {
                var time = from + (index / SampleRate) - centre;
                destination[index] +=
                    amplitude * Math.Exp(-Math.Pow(time / width, 2)) * Math.Cos(Math.Tau * frequency * time);
            }
        }
    }

    /// <summary>√(4·∫|h̃|²/S df) for an amplitude of 1, where |h̃| = (√π·τ/2)·exp(−π²τ²(f − f₀)²).</summary>
    private double UnitSnr(double frequency, double width)
    {
        const int Steps = 200;
        var step = 3 * frequency / Steps;
        var sum = Enumerable
            .Range(1, Steps)
            .Sum(index =>
                Math.Pow(
                    Math.Exp(-Math.Pow(Math.PI * width * ((index * step) - frequency), 2)) / noise.Asd(index * step),
                    2
                )
            );
        return width * Math.Sqrt(Math.PI * sum * step);
    }
}
