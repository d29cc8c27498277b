using System.Numerics;
using Lpsd.DarkMatter;
using Lpsd.Numerics.Fourier;
using Lpsd.Spectra;

namespace Lpsd.Matched.Layout;

/// <summary>The pieces of all detectors that are transformed as one series each.</summary>
/// <param name="Pieces">In order of their cells.</param>
internal sealed record Stretch(int Index, IReadOnlyList<Piece> Pieces)
{
    public long Start { get; } = Pieces.Min(piece => piece.PaddedStart);

    public long Seconds => Pieces.Max(piece => piece.PaddedEnd) - Start;

    public int LastCell => Pieces[^1].Cell;
}

/// <summary>
/// A range of frequencies that shares one weight at each time. Its stretches are padded to one period, so that their
/// periodograms add up on a fine linear grid.
/// </summary>
internal sealed class Band
{
    /// <summary>The time in which a piece's weight is taken as constant, in seconds.</summary>
    public const double Tick = 0.125;

    /// <summary>Lags across the ends of stretches are lost. At this length that weakens a limit by 0.7%.</summary>
    public const double CoherenceTimesPerStretch = 8;

    /// <summary>The field's correlation has fallen to 0.05 at this lag, so the filter hardly wraps around.</summary>
    private const double CoherenceTimesOfPadding = 2;

    /// <summary>Short data resolve 1/duration. Four fine bins in that let a cubic follow a peak to 1%.</summary>
    private const double MostOversampling = 4;

    private const int FewestLagSteps = 512;
    private const int LagStepsPerLineBin = 16;
    private const int MostParts = 4;

    private readonly int stretchesPerPart;
    private readonly int[] lastCells;

    /// <param name="pieces">Those that are valid in the band, in order of their cells.</param>
    public Band(int index, FrequencyBand core, (int First, int Count) bins, IEnumerable<Piece> pieces, HaloShape halo)
    {
        (Index, Core, FirstBin, Bins, Channel) = (index, core, bins.First, bins.Count, new Channel(core));
        CoherenceTime = halo.CoherenceTime(Centre);
        Stretches = Group(pieces, CoherenceTimesPerStretch * CoherenceTime);
        lastCells = [.. Stretches.Select(stretch => stretch.LastCell)];
        Series = [.. Stretches.SelectMany(stretch => stretch.Pieces).Select(piece => piece.Series).Distinct().Order()];
        LongestStretch = Stretches.Select(stretch => stretch.Seconds).DefaultIfEmpty(1).Max();

        var padded = Math.Min(
            MostOversampling * LongestStretch,
            LongestStretch + (CoherenceTimesOfPadding * CoherenceTime)
        );
        TransformLength = FftSizes.AtLeast((long)Math.Ceiling(padded * Channel.Rate));
        FirstFineBin = (int)Math.Ceiling((Channel.Flat.Low - Channel.BaseFrequency) * Period);
        FineBins = (int)((Channel.Flat.High - Channel.BaseFrequency) * Period) - FirstFineBin;

        var lagSteps = Math.Max(FewestLagSteps, LagStepsPerLineBin * halo.MaxOffset * Centre * Period);
        LagStep = Tick * Math.Max(1, Math.Floor(Period / lagSteps / Tick));

        // A power of two, so that further data only join neighbouring parts.
        stretchesPerPart = (int)BitOperations.RoundUpToPowerOf2((uint)(1 + ((Stretches.Count - 1) / MostParts)));
    }

    public int Index { get; }

    /// <summary>The Compton frequencies that it gives results for.</summary>
    public FrequencyBand Core { get; }

    public double Centre => (Core.Low + Core.High) / 2;

    /// <summary>With <see cref="Bins"/>, its range on the results' grid.</summary>
    public int FirstBin { get; }

    public int Bins { get; }

    public Channel Channel { get; }

    /// <summary>τ at its centre, in seconds.</summary>
    public double CoherenceTime { get; }

    /// <summary>In order of time. Empty if no data are valid in the band.</summary>
    public IReadOnlyList<Stretch> Stretches { get; }

    /// <summary>Those that have data in it, in rising order.</summary>
    public IReadOnlyList<int> Series { get; }

    /// <summary>In seconds.</summary>
    public long LongestStretch { get; }

    public int TransformLength { get; }

    /// <summary>The padded length of a stretch in seconds, and so the number of fine bins in a hertz.</summary>
    public double Period => (double)TransformLength / Channel.Rate;

    /// <summary>The transform's bin at which the sums start. They cover the channel's flat part.</summary>
    public int FirstFineBin { get; }

    public int FineBins { get; }

    /// <summary>The resolution in seconds at which the weights are kept: a whole number of ticks.</summary>
    public double LagStep { get; }

    /// <summary>The steps in the longest stretch.</summary>
    public int LagSteps => (int)Math.Ceiling(LongestStretch / LagStep);

    /// <summary>The run is summed in up to four parts too, which a candidate must agree between.</summary>
    public int Parts => Stretches.Count == 0 ? 0 : PartOf(Stretches[^1]) + 1;

    public int PartOf(Stretch stretch) => stretch.Index / stretchesPerPart;

    /// <param name="fineBin">Counted from the start of the sums.</param>
    public double FrequencyOf(double fineBin) => Channel.BaseFrequency + ((FirstFineBin + fineBin) / Period);

    public double FineBinOf(double frequency) => ((frequency - Channel.BaseFrequency) * Period) - FirstFineBin;

    /// <summary>Null for a piece that is not valid in the band.</summary>
    public Stretch? StretchOf(Piece piece)
    {
        var found = Array.BinarySearch(lastCells, piece.Cell);
        var stretch = Stretches.ElementAtOrDefault(found >= 0 ? found : ~found);
        return stretch is not null && stretch.Pieces.Any(own => own.Index == piece.Index) ? stretch : null;
    }

    /// <summary>Each stretch starts with the first data after the one before.</summary>
    private static List<Stretch> Group(IEnumerable<Piece> pieces, double seconds)
    {
        var cells = Math.Max(1, Math.Round(seconds / MatchedLayout.CellSeconds));
        var groups = new List<List<Piece>>();
        foreach (var piece in pieces)
        {
            if (groups.Count == 0 || piece.Cell - groups[^1][0].Cell >= cells)
            {
                groups.Add([]);
            }

            groups[^1].Add(piece);
        }

        return [.. groups.Select((group, index) => new Stretch(index, group))];
    }
}
