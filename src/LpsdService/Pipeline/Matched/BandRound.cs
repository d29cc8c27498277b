using Lpsd.Matched.Layout;
using LpsdService.Artifacts;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// What one round adds to one band. Before the last round, that depends only on the data so far, so a longer run can go
/// on from the files of a shorter one.
/// </summary>
/// <param name="Summed">The number of its stretches that earlier rounds have summed.</param>
/// <param name="Ended">The stretches that this round sums.</param>
/// <param name="Carried">This round's pieces of the stretches that later rounds sum.</param>
internal sealed record BandRound(Band Band, int Summed, IReadOnlyList<Stretch> Ended, IReadOnlyList<Piece> Carried)
{
    public int SummedAfter => Summed + Ended.Count;

    public bool HasWork => Ended.Count + Carried.Count > 0;

    public static BandRound Of(MatchedLayout layout, Band band, Batch round)
    {
        var (before, after) = (SummedBefore(layout, band, round.First), SummedBefore(layout, band, round.End));
        return new BandRound(
            band,
            before,
            new Batch(before, after).Of(band.Stretches),
            [.. WaitingBefore(layout, band, round.End).Where(piece => round.Contains(piece.Index))]
        );
    }

    /// <summary>The stretches that are summed before a round that starts with this piece.</summary>
    public static int SummedBefore(MatchedLayout layout, Band band, int piece) =>
        piece == layout.Pieces.Count ? band.Stretches.Count
        : piece == 0 ? 0
        : band.StretchesFinalAfter(layout.Pieces[piece - 1].Cell);

    /// <summary>The earlier pieces that are then not summed yet.</summary>
    public static IEnumerable<Piece> WaitingBefore(MatchedLayout layout, Band band, int piece) =>
        band
            .Stretches.Skip(SummedBefore(layout, band, piece))
            .SelectMany(stretch => stretch.Pieces)
            .TakeWhile(waiting => waiting.Index < piece);
}
