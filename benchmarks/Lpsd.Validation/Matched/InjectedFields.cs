using System.Numerics;
using Lpsd.DarkMatter;
using Lpsd.Inference;
using Lpsd.Numerics.Fourier;
using Lpsd.Simulation;

namespace Lpsd.Validation.Matched;

/// <summary>
/// Thousands of signals at the cost of one, common to all detectors. Each is cut into overlapping Gaussian pulses,
/// which add up to a constant and fill only a few bins of a block's transform.
/// </summary>
internal sealed class InjectedFields
{
    // As shares of a block. The pulses add to a constant within 1e-4, and have fallen to 1e-9 at a block's ends.
    private const double HopShare = 7.0 / 64;
    private const double SigmaShare = 5.0 / 64;

    /// <summary>The pulses follow a field only if its line is no wider than this many bins of a block.</summary>
    private const double WidestLine = 2;

    /// <summary>A pulse's transform has fallen to 1e-9 at this many bins.</summary>
    private const int BinsEachSide = 13;

    private readonly List<Wave> waves;

    /// <summary>In seconds.</summary>
    private readonly double block = 64;

    public InjectedFields(IReadOnlyList<Injection> injections, ParticleHalo halo, double seconds, int seed)
    {
        while (injections.Any(injection => block * halo.Shape.MaxOffset * injection.Frequency > WidestLine))
        {
            block /= 2;
        }

        var random = new Random(seed);
        Wave WaveOf(Injection injection)
        {
            var phase = Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble());

            // The pulses smooth the amplitude, which the draw undoes beforehand.
            var (carrier, amplitude) =
                injection.Shape == SignalShape.Tone
                    ? (injection.Frequency, _ => phase)
                    : halo.Draw(injection.Frequency, seconds, random, distance => 1 / PulseTransform(distance));
            var first = (int)Math.Round(carrier * block) - BinsEachSide;
            double[] pulse =
            [
                .. Enumerable
                    .Range(first, (2 * BinsEachSide) + 1)
                    .Select(bin => PulseTransform((bin / block) - carrier) * HopShare),
            ];
            return new Wave(injection, carrier, amplitude, first, pulse);
        }

        waves = [.. injections.Select(WaveOf)];
    }

    /// <param name="start">The time of the first sample, from the start of the fields.</param>
    public ISampleSource AddedTo(ISampleSource strain, DetectorSetup detector, double start = 0) =>
        waves.Count == 0 ? strain : new Sum(this, strain, detector, (long)Math.Round(start * strain.SampleRate));

    private double PulseTransform(double distance) =>
        Math.Exp(-2 * Math.Pow(Math.PI * SigmaShare * block * distance, 2));

    private sealed record Wave(
        Injection Injection,
        double Carrier,
        Func<double, Complex> Amplitude,
        int FirstBin,
        double[] Pulse
    );

    private sealed class Sum(InjectedFields fields, ISampleSource strain, DetectorSetup detector, long offset)
        : ISampleSource
    {
        private readonly RealPair transform = new(new SpanFft((int)(fields.block * strain.SampleRate)));

        private readonly Complex[] strains =
        [
            .. from wave in fields.waves
            let frequency = wave.Injection.Frequency
            let size = ScalarField.ToneAmplitude(
                Math.Sqrt(wave.Injection.Mu),
                frequency,
                detector.Response.At(frequency)
            )
            select (wave.Injection.Detector ?? detector.Name) == detector.Name
                ? Complex.FromPolarCoordinates(size, -detector.Response.PhaseAt(frequency))
                : 0,
        ];

        public double SampleRate => strain.SampleRate;

        public long Length => strain.Length;

        public void Read(long position, Span<double> destination)
        {
            strain.Read(position, destination);
            var (from, half, hop) = (
                offset + position,
                transform.First.Length / 2,
                (long)(HopShare * transform.First.Length)
            );
            for (var block = (from - half) / hop; (block * hop) - half < from + destination.Length; block++)
            {
                Synthesise(block * hop / SampleRate);
                var centre = (block * hop) - from;
                for (
                    var index = Math.Max(0, centre - half);
                    index < Math.Min(destination.Length, centre + half);
                    index++
                )
                {
                    destination[(int)index] += transform.First[
                        index < centre ? index - centre + (2 * half) : index - centre
                    ];
                }
            }
        }

        private void Synthesise(double time)
        {
            Array.Clear(transform.First);
            Array.Clear(transform.Second);
            for (var index = 0; index < strains.Length; index++)
            {
                var (_, carrier, amplitude, firstBin, pulse) = fields.waves[index];
                var value =
                    strains[index] * amplitude(time) * Complex.FromPolarCoordinates(1, Math.Tau * (carrier * time % 1));
                for (var bin = 0; bin < pulse.Length; bin++)
                {
                    transform.First[firstBin + bin] += value.Real * pulse[bin];
                    transform.Second[firstBin + bin] += value.Imaginary * pulse[bin];
                }
            }

            transform.Backward();
        }
    }
}
