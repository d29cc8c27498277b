using System.Numerics.Tensors;
using Lpsd.Matched.Layout;
using Lpsd.Numerics;
using Lpsd.Numerics.Fourier;
using MathNet.Numerics.Statistics;

namespace Lpsd.Matched.Weighting;

/// <summary>
/// Follows the noise of one band through a piece, as the running mean of its power away from lines. Frame j is centred
/// j hops after the piece's padded start.
/// </summary>
internal static class NoiseTracker
{
    public const int HopSeconds = Channel.FrameSeconds / 2;

    /// <summary>
    /// The powers of bins and frames in a running mean. About half are independent, so a weight is good to 6%, and its
    /// error weakens a limit by 0.2%.
    /// </summary>
    private const double PowersPerMean = 600;

    /// <summary>The least half-width of a running mean. Faster weights would spread loud lines further.</summary>
    private const int ShortestReach = 3;

    /// <summary>The share of a frame of typical noise that each mean includes, so that none is empty.</summary>
    private const double PriorFrames = 0.01;

    /// <summary>No detector gets this much quieter than its median. Such frames are blanked data.</summary>
    private const double QuietShare = 1e-3;

    /// <summary>A piece with less than this many whole frames of data cannot tell its noise.</summary>
    private const double FewestFrames = 0.5;

    /// <summary>The weight 1/S for each frame. Null if the noise cannot be measured.</summary>
    /// <param name="series">Not yet weighted.</param>
    public static double[]? WeightsOf(BandPiece series, Exposure exposure)
    {
        var live = LiveShares(exposure);
        var frames = live.Sum();
        if (frames < FewestFrames)
        {
            return null;
        }

        var spectra = Spectra(series, live.Length);
        var mean = new double[spectra[0].Length];
        Array.ForEach(spectra, spectrum => TensorPrimitives.Add(mean, spectrum, mean));
        TensorPrimitives.Divide(mean, frames, mean);
        if (CleanBins.Of(mean, frames) is not { } clean)
        {
            return null;
        }

        var powers = Array.ConvertAll(spectra, spectrum => Sums.Dot(spectrum, clean.Shares));
        var fullest = live.Max();
        var typical = powers
            .Zip(live)
            .Where(frame => frame.Second > fullest / 2)
            .Select(frame => frame.First / frame.Second)
            .Median();
        var reach = Math.Max(ShortestReach, (int)(PowersPerMean / clean.Count * 0.75));
        return double.IsNormal(typical) ? InverseRunningMean(powers, live, typical, reach) : null;
    }

    private static double[] InverseRunningMean(double[] powers, double[] live, double typical, int reach)
    {
        bool IsQuiet(int frame) => powers[frame] < QuietShare * typical * live[frame];

        double[] kernel =
        [
            .. Enumerable.Range(0, reach).Select(distance => Math.Pow(double.CosPi(0.5 * distance / reach), 2)),
        ];
        var weights = new double[powers.Length];
        for (var frame = 0; frame < weights.Length; frame++)
        {
            var (power, count) = (PriorFrames * typical, PriorFrames);
            for (var other = Math.Max(0, frame - reach + 1); other < Math.Min(weights.Length, frame + reach); other++)
            {
                var share = IsQuiet(other) ? 0 : kernel[Math.Abs(other - frame)];
                (power, count) = (power + (share * powers[other]), count + (share * live[other]));
            }

            weights[frame] = IsQuiet(frame) ? 0 : count / power;
        }

        return weights;
    }

    /// <summary>The share of the noise's power that each frame holds.</summary>
    private static double[] LiveShares(Exposure exposure)
    {
        var hop = (int)(HopSeconds / Band.Tick);
        double[] window =
        [
            .. Enumerable.Range(0, 2 * hop).Select(tick => Math.Pow(double.SinPi((tick + 0.5) / (2 * hop)), 4)),
        ];
        var whole = window.Sum();
        var shares = new double[(exposure.Ticks / hop) + 1];
        for (var tick = 0; tick < exposure.Ticks; tick++)
        {
            var (frame, offset) = Math.DivRem(tick, hop);
            shares[frame] += exposure.NoiseAt(tick) * window[hop + offset] / whole;
            shares[frame + 1] += exposure.NoiseAt(tick) * window[offset] / whole;
        }

        return shares;
    }

    /// <summary>Each frame's one-sided density under a Hann window, in the flat part of the channel.</summary>
    private static double[][] Spectra(BandPiece series, int frames)
    {
        var channel = series.Band.Channel;
        var transform = new RealPair(new SpanFft(Channel.FrameSeconds * channel.Rate));
        var (re, im, length) = (transform.First, transform.Second, transform.First.Length);
        double[] window = [.. Enumerable.Range(0, length).Select(n => Math.Pow(double.SinPi((double)n / length), 2))];
        TensorPrimitives.Multiply(window, Math.Sqrt(2 / (channel.Rate * Sums.Dot(window, window))), window);

        int BinOf(double frequency) => (int)Math.Round((frequency - channel.BaseFrequency) * Channel.FrameSeconds);
        var flat = BinOf(channel.Flat.Low)..BinOf(channel.Flat.High);
        var spectra = new double[frames][];
        for (var frame = 0; frame < frames; frame++)
        {
            var start = (frame - 1) * (length / 2);
            Load(series.Re, start, window, re);
            Load(series.Im, start, window, im);
            transform.Forward();
            var power = spectra[frame] = new double[re.AsSpan(flat).Length];
            TensorPrimitives.Multiply(re.AsSpan(flat), re.AsSpan(flat), power);
            TensorPrimitives.MultiplyAdd(im.AsSpan(flat), im.AsSpan(flat), power, power);
        }

        return spectra;
    }

    private static void Load(float[] samples, int start, double[] window, double[] frame)
    {
        var (from, to) = (Math.Max(0, start), Math.Min(samples.Length, start + frame.Length));
        if (to - from < frame.Length)
        {
            Array.Clear(frame);
        }

        TensorPrimitives.ConvertTruncating<float, double>(samples.AsSpan(from..to), frame.AsSpan(from - start));
        TensorPrimitives.Multiply(frame, window, frame);
    }
}
