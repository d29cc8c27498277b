using System.Numerics;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Weighting;

namespace Lpsd.Matched.Summing;

/// <summary>
/// All that a search keeps of one band. It does not depend on the signal's model, and stops growing once the run is
/// longer than a few stretches. The layout fixes the size of every array, so it is stored as the bytes of
/// <see cref="Arrays"/>, and read into a new one.
/// </summary>
internal sealed class BandSums
{
    /// <summary>The parts of the run keep sums of this many fine bins, about a third of the line's peak.</summary>
    public const int FineBinsPerPartBin = 4;

    private readonly float[][] real;
    private readonly float[][] imaginary;

    public BandSums(MatchedLayout layout, Band band)
    {
        (Band, SeriesCount) = (band, layout.SeriesCount);
        var pairs = SeriesPairs.Of(SeriesCount).ToList();
        real = [.. pairs.Select(pair => new float[Meet(band, pair) ? band.FineBins : 0])];
        imaginary = [.. pairs.Select((pair, index) => new float[pair.First < pair.Second ? real[index].Length : 0])];
        Scales = new double[SeriesCount];
        Tallies = [.. Scales.Select(_ => new TimeTally())];
        PartLags = [.. Enumerable.Range(0, band.Parts).Select(_ => new LagSums(band, SeriesCount))];
        PartPowers =
        [
            .. PartLags.Select(_ =>
                Enumerable.Range(0, SeriesCount).Select(series => new float[PartBins(band, series)]).ToArray()
            ),
        ];

        BlocksPerStretch = WeightBlock.BlocksIn(band.LongestStretch, band.CoherenceTime);
        var keptStretches = Math.Max(1, WeightBlock.MostKept / BlocksPerStretch);
        BlockStride = (int)BitOperations.RoundUpToPowerOf2((uint)(1 + ((band.Stretches.Count - 1) / keptStretches)));
        var blocks = (band.Stretches.Count + BlockStride - 1) / BlockStride * BlocksPerStretch;
        Blocks = [.. Enumerable.Range(0, blocks).Select(_ => new WeightBlock(SeriesCount))];
    }

    public Band Band { get; }

    public int SeriesCount { get; }

    /// <summary>
    /// Densities do not fit a float, so the sum of a pair is kept divided by the scales of its two series. 0 for a
    /// series that has added nothing.
    /// </summary>
    public double[] Scales { get; }

    /// <summary>For each series.</summary>
    public IReadOnlyList<TimeTally> Tallies { get; }

    /// <summary>For each part of the run.</summary>
    public IReadOnlyList<LagSums> PartLags { get; }

    /// <summary>
    /// For each part and series, its periodogram on a coarser grid. Empty where the run has one part.
    /// </summary>
    public IReadOnlyList<float[][]> PartPowers { get; }

    /// <summary>Those of every stretch whose index is a multiple of <see cref="BlockStride"/>.</summary>
    public IReadOnlyList<WeightBlock> Blocks { get; }

    public int BlocksPerStretch { get; }

    public int BlockStride { get; }

    public IEnumerable<Array> Arrays =>
        [
            Scales,
            .. Tallies.SelectMany(tally => tally.Arrays),
            .. PartLags.SelectMany(lags => lags.Arrays),
            .. Blocks.SelectMany(block => block.Arrays),
            .. PartPowers.SelectMany(part => part),
            .. real,
            .. imaginary,
        ];

    /// <summary>About the bytes of <see cref="Arrays"/>, a little rounded up.</summary>
    public static long Bytes(MatchedLayout layout, Band band)
    {
        var series = (long)layout.SeriesCount;
        var floats =
            (band.Series.Count * band.Series.Count * (long)band.FineBins)
            + (band.Parts * band.Series.Sum(index => (long)PartBins(band, index)));
        var lags = band.Parts * series * (series + 1) * 2 * band.LagSteps;
        var blocksAndTallies =
            series
            * (
                300
                + (
                    160
                    * Math.Min(
                        WeightBlock.MostKept,
                        band.Stretches.Count * WeightBlock.BlocksIn(band.LongestStretch, band.CoherenceTime)
                    )
                )
            );
        return (sizeof(float) * floats) + (sizeof(double) * (lags + blocksAndTallies));
    }

    /// <summary>
    /// The real part of Σ 2·Y_d·Y_e* over stretches, for d ≤ e, where Y = ∫ y·exp(−2πift) dt. Empty for series that
    /// share no stretch.
    /// </summary>
    public float[] Real(int first, int second) => real[SeriesPairs.IndexOf(first, second)];

    public float[] Imaginary(int first, int second) => imaginary[SeriesPairs.IndexOf(first, second)];

    public LagSums WholeRunLags()
    {
        var whole = new LagSums(Band, SeriesCount);
        foreach (var part in PartLags)
        {
            whole.Add(part);
        }

        return whole;
    }

    private static int PartBins(Band band, int series) =>
        band.Parts > 1 && band.Series.Contains(series) ? band.FineBins / FineBinsPerPartBin : 0;

    private static bool Meet(Band band, (int First, int Second) pair) =>
        band.Stretches.Any(stretch =>
            stretch.Pieces.Any(piece => piece.Series == pair.First)
            && stretch.Pieces.Any(piece => piece.Series == pair.Second)
        );
}
