namespace Lpsd.Spectra.ZeroSuppression;

/// <summary>Hands each thread the samples under the next tile, while the source is read only once and in order.</summary>
internal sealed class TileFeed(ISampleSource source, Stretch stretch, FilterBank bank, int tileFrames)
{
    private readonly Lock gate = new();

    /// <summary>The samples that a tile shares with the one before it. Zeros precede the stretch.</summary>
    private readonly double[] shared = new double[bank.FilterLength - bank.Decimation];

    private int nextTile;

    public int SamplesPerTile => SamplesUnder(bank, tileFrames);

    public static int SamplesUnder(FilterBank bank, int frames) => ((frames - 1) * bank.Decimation) + bank.FilterLength;

    /// <summary>The place in the segment of a tile's first sample, which may lie before the stretch.</summary>
    public long PositionOf(int tile) => stretch.Start + ((long)tile * tileFrames * bank.Decimation) - bank.FilterLength;

    /// <returns>The tile whose samples now fill <paramref name="samples"/>.</returns>
    public int TakeNext(Span<double> samples)
    {
        lock (gate)
        {
            var tile = nextTile++;
            shared.CopyTo(samples);
            var fresh = samples[shared.Length..];
            var position = PositionOf(tile) + shared.Length;
            var from = (int)Math.Max(0, stretch.Start - position);
            var to = (int)Math.Clamp(stretch.Start + stretch.Length - position, from, fresh.Length);
            fresh[..from].Clear();
            if (to > from)
            {
                source.Read(position + from, fresh[from..to]);
            }

            fresh[to..].Clear();
            samples[^shared.Length..].CopyTo(shared);
            return tile;
        }
    }
}
