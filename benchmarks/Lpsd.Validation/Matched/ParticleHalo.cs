using System.Numerics;
using Lpsd.DarkMatter;
using Lpsd.Numerics.Fourier;
using MathNet.Numerics.Distributions;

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

    /// <summary>The sum of the offsets below each particle, to weight the line by v².</summary>
    private readonly double[] sumsBelow;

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
        sumsBelow = new double[offsets.Length + 1];
        for (var index = 0; index < offsets.Length; index++)
        {
            sumsBelow[index + 1] = sumsBelow[index] + offsets[index];
        }

        meanOffset = sumsBelow[^1] / offsets.Length;
    }

    public static ParticleHalo Standard { get; } = new(1);

    /// <summary>The same halo, for the search.</summary>
    public HaloShape Shape { get; }

    public double MeanFrequency(double frequency) => frequency * (1 + meanOffset);

    /// <summary>A Gaussian field of mean power 1, as its complex amplitude about <see cref="MeanFrequency"/>.</summary>
    /// <param name="gainAt">Scales the component at a distance in Hz from the mean frequency.</param>
    public Func<double, Complex> Draw(
        double frequency,
        double seconds,
        Random random,
        Func<double, double> gainAt,
        bool isSpeedWeighted
    )
    {
        double ShareBelow(double offset)
        {
            var count = ~Array.BinarySearch(offsets, offset);
            return isSpeedWeighted ? sumsBelow[count] / sumsBelow[^1] : (double)count / offsets.Length;
        }

        var period = seconds + (SpareCoherenceTimes * Shape.CoherenceTime(frequency));
        var step = 1 / (period * frequency);
        var (lowest, highest) = (
            (int)Math.Floor(-meanOffset / step),
            (int)Math.Ceiling((offsets[^1] - meanOffset) / step)
        );
        var transform = new RealPair(
            new SpanFft((int)BitOperations.RoundUpToPowerOf2((uint)(Oversampling * (highest - lowest))))
        );
        var (re, im) = (transform.First, transform.Second);
        var below = 0.0;
        for (var k = lowest; k <= highest; k++)
        {
            var share = ShareBelow(meanOffset + ((k + 0.5) * step)) - below;
            var gaussian = new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            var (component, place) = (
                gaussian * Math.Sqrt(share / 2) * gainAt(k / period),
                (k + re.Length) % re.Length
            );
            (re[place], im[place], below) = (component.Real, component.Imaginary, below + share);
        }

        transform.Backward();
        Complex At(double time)
        {
            var place = ((time / period) + 1) * re.Length;
            var (before, after, share) = ((int)place % re.Length, ((int)place + 1) % re.Length, place - (int)place);
            return new Complex(double.Lerp(re[before], re[after], share), double.Lerp(im[before], im[after], share));
        }

        return At;
    }
}
