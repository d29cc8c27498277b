using Lpsd.Matched.Layout;
using Lpsd.Timing;

namespace Lpsd.Matched.Weighting;

/// <summary>What a piece keeps of a signal and of the noise in each tick, from its padded start on.</summary>
internal sealed class Exposure
{
    private const int TicksPerHop = (int)(NoiseTracker.HopSeconds / Band.Tick);

    private readonly double[] fades;

    /// <summary>The share of each tick that lies in no gate and no dropout.</summary>
    private readonly double[] live;

    private readonly (Cubic Signal, Cubic Noise)[] moments;

    /// <param name="gates">Counted from the piece's first sample, as are the dropouts.</param>
    public Exposure(Piece piece, double sampleRate, IEnumerable<SampleRange> gates, IEnumerable<SampleRange> dropouts)
    {
        var ticks = (int)(piece.PaddedSeconds / Band.Tick);
        fades =
        [
            .. Enumerable.Range(0, ticks).Select(tick => piece.FadeAt(piece.PaddedStart + ((tick + 0.5) * Band.Tick))),
        ];
        live = [.. Enumerable.Repeat(1.0, ticks)];

        double TickOf(long sample) => (piece.FirstSampleTime - piece.PaddedStart + (sample / sampleRate)) / Band.Tick;
        DropoutSeconds = dropouts.Sum(range => Remove(TickOf(range.Start), TickOf(range.End)));
        GatedSeconds = gates.Sum(range => Remove(TickOf(range.Start), TickOf(range.End)));

        moments = new (Cubic, Cubic)[piece.Steps];
        var ticksPerStep = piece.TicksPerStep;
        for (var tick = 0; tick < ticks; tick++)
        {
            var x = ((tick % TicksPerHop) + 0.5) / TicksPerHop;
            ref var step = ref moments[tick / ticksPerStep];
            step = (step.Signal.Plus(SignalAt(tick) * Band.Tick, x), step.Noise.Plus(NoiseAt(tick) * Band.Tick, x));
        }

        FrameShares = SharesOfFrames();
    }

    /// <summary>The share of the noise's power that each frame of the <see cref="NoiseTracker"/> holds.</summary>
    public double[] FrameShares { get; }

    public double LiveSeconds => moments.Sum(step => step.Signal.Constant);

    public double GatedSeconds { get; }

    public double DropoutSeconds { get; }

    /// <summary>
    /// For one of the piece's steps, the integrals of the shares of a signal and of the noise, times the powers of the
    /// place x between two frames. They serve the weights of all bands.
    /// </summary>
    public (Cubic Signal, Cubic Noise) MomentsIn(int step) => moments[step];

    /// <summary>The share of a signal's amplitude.</summary>
    private double SignalAt(int tick) => fades[tick] * live[tick];

    /// <summary>The share of the noise's power.</summary>
    private double NoiseAt(int tick) => fades[tick] * fades[tick] * live[tick];

    private double[] SharesOfFrames()
    {
        double[] window =
        [
            .. Enumerable
                .Range(0, 2 * TicksPerHop)
                .Select(tick => Math.Pow(double.SinPi((tick + 0.5) / (2 * TicksPerHop)), 4)),
        ];
        var whole = window.Sum();
        var shares = new double[(fades.Length / TicksPerHop) + 1];
        for (var tick = 0; tick < fades.Length; tick++)
        {
            var (frame, offset) = Math.DivRem(tick, TicksPerHop);
            shares[frame] += NoiseAt(tick) * window[TicksPerHop + offset] / whole;
            shares[frame + 1] += NoiseAt(tick) * window[offset] / whole;
        }

        return shares;
    }

    /// <summary>Returns the seconds that this takes away.</summary>
    private double Remove(double from, double to)
    {
        var removed = 0.0;
        for (var tick = (int)from; tick < to; tick++)
        {
            var share = Math.Min(live[tick], Math.Min(to, tick + 1) - Math.Max(from, tick));
            live[tick] -= share;
            removed += share * fades[tick] * Band.Tick;
        }

        return removed;
    }
}
