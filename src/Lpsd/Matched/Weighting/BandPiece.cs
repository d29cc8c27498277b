using Lpsd.Matched.Layout;

namespace Lpsd.Matched.Weighting;

/// <summary>
/// One band of one piece: the weighted series y = W·x, and the weights that were really applied. The layout fixes the
/// size of every array, so it is stored as the bytes of <see cref="Arrays"/>, and read into a new one.
/// </summary>
internal sealed class BandPiece
{
    private readonly double[] scale = [0];

    public BandPiece(Band band, Piece piece)
    {
        (Band, Piece) = (band, piece);
        Stretch = band.StretchOf(piece)
            ?? throw new ArgumentException("The piece is not valid in the band.", nameof(piece));
        var samples = piece.PaddedSeconds * band.Channel.Rate;
        (Re, Im) = (new float[samples], new float[samples]);
        FirstStep = (int)((piece.PaddedStart - Stretch.Start) / band.LagStep);
        var steps = (int)Math.Ceiling((piece.PaddedEnd - Stretch.Start) / band.LagStep) - FirstStep;
        (SignalWeights, NoiseWeights) = (new double[steps], new double[steps]);
    }

    public Band Band { get; }

    public Piece Piece { get; }

    public Stretch Stretch { get; }

    /// <summary>With <see cref="Im"/>, y divided by <see cref="Scale"/>, from the piece's padded start on.</summary>
    public float[] Re { get; }

    public float[] Im { get; }

    /// <summary>The root of the typical weight, which leaves the samples about white. 0 if they do not count.</summary>
    public ref double Scale => ref scale[0];

    /// <summary>The lag step of its stretch at which the weights start.</summary>
    public int FirstStep { get; }

    /// <summary>For each lag step, the integral of the factor by which a signal enters y.</summary>
    public double[] SignalWeights { get; }

    /// <summary>For each lag step, the integral of y's density, if the noise is as it was measured.</summary>
    public double[] NoiseWeights { get; }

    public TimeTally Tally { get; } = new();

    public IEnumerable<Array> Arrays => [scale, SignalWeights, NoiseWeights, .. Tally.Arrays, Re, Im];

    /// <summary>About the bytes of <see cref="Arrays"/>, a little rounded up.</summary>
    public static long Bytes(Band band, Piece piece) =>
        (2L * sizeof(float) * piece.PaddedSeconds * band.Channel.Rate)
        + (2L * sizeof(double) * (MatchedLayout.TimelineSteps + 8 + (long)(piece.PaddedSeconds / band.LagStep)));
}
