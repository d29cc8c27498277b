using Lpsd.Matched.Layout;
using Lpsd.Timing;

namespace Lpsd.Matched.Weighting;

/// <summary>What a piece keeps of a signal and of the noise in each tick, from its padded start on.</summary>
internal sealed class Exposure
{
    private readonly double[] fades;

    /// <summary>The share of each tick that lies in no gate and no dropout.</summary>
    private readonly double[] live;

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
    }

    public int Ticks => fades.Length;

    public double GatedSeconds { get; }

    public double DropoutSeconds { get; }

    /// <summary>The share of a signal's amplitude.</summary>
    public double SignalAt(int tick) => fades[tick] * live[tick];

    /// <summary>The share of the noise's power.</summary>
    public double NoiseAt(int tick) => fades[tick] * fades[tick] * live[tick];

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
