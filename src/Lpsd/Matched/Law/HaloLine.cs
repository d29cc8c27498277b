using System.Numerics;
using System.Numerics.Tensors;
using Lpsd.DarkMatter;
using Lpsd.Numerics.Fourier;

namespace Lpsd.Matched.Law;

/// <summary>A halo's line in equal slices, and its transform R, the autocorrelation of the field.</summary>
internal sealed class HaloLine
{
    /// <summary>|R|² falls as the cube of the lag, and holds 2e-5 of its integral beyond this many τ.</summary>
    public const double LongestLag = 40;

    private const int Slices = 1024;

    /// <summary>Gives R at steps of τ/200, between which a straight line is good to 1e-4.</summary>
    private const int TransformLength = 64 * Slices;

    private readonly double[] shares;
    private readonly Complex[] correlation;

    /// <param name="isSpeedWeighted">As in <see cref="HaloShape.ShareBetween"/>.</param>
    public HaloLine(HaloShape halo, bool isSpeedWeighted = false)
    {
        Halo = halo;
        shares =
        [
            .. Enumerable
                .Range(0, Slices)
                .Select(slice => halo.ShareBetween(slice * SliceWidth, (slice + 1) * SliceWidth, isSpeedWeighted)),
        ];
        TensorPrimitives.Divide(shares, shares.Sum(), shares);

        var transform = new RealPair(new SpanFft(TransformLength));
        shares.CopyTo(transform.First, 0);
        transform.Backward();

        // Each slice lies half a width above its index.
        correlation =
        [
            .. Enumerable
                .Range(
                    0,
                    (int)
                        Math.Min(TransformLength / 2, LongestLag * halo.CoherenceTime(1) * SliceWidth * TransformLength)
                )
                .Select(step =>
                    new Complex(transform.First[step], transform.Second[step])
                    * Complex.FromPolarCoordinates(1, Math.PI * step / TransformLength)
                ),
        ];
    }

    public HaloShape Halo { get; }

    /// <summary>Each slice's place, from 0 to 1 of the line's full width, and its share of the power.</summary>
    public IEnumerable<(double Place, double Share)> Shape =>
        shares.Select((share, slice) => ((slice + 0.5) / Slices, share));

    private double SliceWidth => Halo.MaxOffset / Slices;

    /// <summary>E[a(t + lag)·a*(t)] for the field's complex amplitude about its Compton frequency.</summary>
    public Complex Correlation(double frequency, double lag)
    {
        var place = Math.Abs(lag) * frequency * SliceWidth * TransformLength;
        if (place >= correlation.Length - 1)
        {
            return Complex.Zero;
        }

        var step = (int)place;
        var value = correlation[step] + ((place - step) * (correlation[step + 1] - correlation[step]));
        return lag < 0 ? Complex.Conjugate(value) : value;
    }
}
