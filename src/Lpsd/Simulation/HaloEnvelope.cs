using System.Numerics;
using Lpsd.DarkMatter;
using Lpsd.Numerics.Fourier;

namespace Lpsd.Simulation;

/// <summary>The slowly changing complex amplitude of a halo field over one segment: a Gaussian process with the halo's line shape.</summary>
internal sealed class HaloEnvelope
{
    private const int FewestComponents = 128;

    /// <summary>Grid points per cycle of the fastest component. Linear interpolation then loses under 1e-4 of the power.</summary>
    private const int Oversampling = 64;

    private readonly double[] re;
    private readonly double[] im;
    private readonly double pointsPerSecond;
    private readonly double scale = 1;

    public HaloEnvelope(SimulatedSignal signal, double seconds, RandomStream random)
    {
        // The sum repeats after the inverse of the components' spacing, which is kept at twice the segment or more.
        var width = signal.Frequency * StandardHalo.MaxOffset;
        var components = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(FewestComponents, 2 * seconds * width));
        var fft = new SpanFft(Oversampling * components);
        var (allRe, allIm) = (new double[fft.Length], new double[fft.Length]);
        random.FillNormalPairs(0, allRe.AsSpan(0, components), allIm.AsSpan(0, components));
        for (var k = 0; k < components; k++)
        {
            var share = ShareBelow((k + 0.5) / components) - ShareBelow((k - 0.5) / components);
            var amplitude = Math.Sqrt(Math.Max(0, share) / 2);
            allRe[k] *= amplitude;
            allIm[k] *= amplitude;
        }

        fft.Backward(allRe, allIm, new double[2 * fft.Length]);
        pointsPerSecond = Oversampling * width;
        var kept = (int)(seconds * pointsPerSecond) + 3;
        (re, im) = (allRe[..kept], allIm[..kept]);
        scale = signal.HasRandomPower ? 1 : 1 / Math.Sqrt(MeanPower(seconds));

        static double ShareBelow(double part) => StandardHalo.CumulativePower(Math.Clamp(part, 0, 1) * StandardHalo.MaxOffset);
    }

    /// <summary>The amplitude at a time from the segment's start. Its mean square is 1.</summary>
    public Complex At(double time)
    {
        var position = time * pointsPerSecond;
        var point = Math.Min((int)position, re.Length - 2);
        var share = position - point;
        return scale * new Complex(double.Lerp(re[point], re[point + 1], share), double.Lerp(im[point], im[point + 1], share));
    }

    private double MeanPower(double seconds)
    {
        var steps = 4 * re.Length;
        return Enumerable.Range(0, steps).Average(step => Math.Pow(At((step + 0.5) * seconds / steps).Magnitude, 2));
    }
}
