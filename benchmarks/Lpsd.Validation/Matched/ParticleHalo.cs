using System.Numerics;
using Lpsd.DarkMatter;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;

namespace Lpsd.Validation.Matched;

/// <summary>
/// A halo as a million particles with random velocities. Injections take their line from these, and so share no formula
/// with the search.
/// </summary>
internal sealed class ParticleHalo
{
    private const int Particles = 1_000_000;
    private const double LightSpeed = 299_792.458;

    /// <summary>
    /// Straight lines between so many points in the line's inverse width lose under 0.1% of the power.
    /// </summary>
    private const int Oversampling = 16;

    /// <summary>A field repeats only after the data and this many coherence times more.</summary>
    private const double SpareCoherenceTimes = 60;

    /// <summary>v²/2c² of each particle, in rising order.</summary>
    private readonly double[] offsets;

    private readonly double meanOffset;

    /// <param name="speedFactor">Scales all speeds of the standard halo, and so τ by its inverse square.</param>
    public ParticleHalo(double speedFactor)
    {
        var (mostProbable, escape, observer) = (229 * speedFactor, 528 * speedFactor, 241 * speedFactor);
        Shape = new HaloShape(mostProbable, escape, observer);
        var component = new Normal(0, mostProbable / Math.Sqrt(2), new Random(1));
        offsets =
        [
            .. Enumerable
                .Range(0, Particles)
                .Select(_ => (X: component.Sample(), Y: component.Sample(), Z: component.Sample()))
                .Where(v => (v.X * v.X) + (v.Y * v.Y) + (v.Z * v.Z) < escape * escape)
                .Select(v =>
                    (((v.X - observer) * (v.X - observer)) + (v.Y * v.Y) + (v.Z * v.Z)) / (2 * LightSpeed * LightSpeed)
                ),
        ];
        Array.Sort(offsets);
        meanOffset = offsets.Average();
    }

    public static ParticleHalo Standard { get; } = new(1);

    /// <summary>The same halo, for the search.</summary>
    public HaloShape Shape { get; }

    /// <summary>A Gaussian field of mean power 1, as its mean frequency and its complex amplitude about that.</summary>
    /// <param name="gainAt">Scales the component at a distance in Hz from the mean frequency.</param>
    public (double Carrier, Func<double, Complex> Amplitude) Draw(
        double frequency,
        double seconds,
        Random random,
        Func<double, double> gainAt
    )
    {
        var period = seconds + (SpareCoherenceTimes * Shape.CoherenceTime(frequency));
        var step = 1 / (period * frequency);
        var (lowest, highest) = (
            (int)Math.Floor(-meanOffset / step),
            (int)Math.Ceiling((offsets[^1] - meanOffset) / step)
        );
        var table = new Complex[BitOperations.RoundUpToPowerOf2((uint)(Oversampling * (highest - lowest)))];
        for (var k = lowest; k <= highest; k++)
        {
            var share = ShareBelow(meanOffset + ((k + 0.5) * step)) - ShareBelow(meanOffset + ((k - 0.5) * step));
            var gaussian = new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            table[(k + table.Length) % table.Length] = gaussian * Math.Sqrt(share / 2) * gainAt(k / period);
        }

        Fourier.Inverse(table, FourierOptions.NoScaling);
        Complex At(double time)
        {
            var place = ((time / period) + 1) * table.Length;
            var (before, after) = (table[(int)place % table.Length], table[((int)place + 1) % table.Length]);
            return before + ((place % 1) * (after - before));
        }

        return (frequency * (1 + meanOffset), At);
    }

    private double ShareBelow(double offset) => (double)~Array.BinarySearch(offsets, offset) / offsets.Length;
}
