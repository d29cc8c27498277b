using Lpsd.Matched.Layout;
using LpsdService.Artifacts;

namespace LpsdService.Pipeline.Matched;

/// <summary>What one round adds to one band.</summary>
/// <param name="Summed">The number of its stretches that earlier rounds have summed.</param>
/// <param name="Ended">The stretches whose last piece lies in this round.</param>
/// <param name="Carried">This round's pieces of the stretch that goes on after it.</param>
internal sealed record BandRound(Band Band, int Summed, IReadOnlyList<Stretch> Ended, IReadOnlyList<Piece> Carried)
{
    public int SummedAfter => Summed + Ended.Count;

    public bool HasWork => Ended.Count + Carried.Count > 0;

    public static BandRound Of(Band band, Batch round)
    {
        var (before, after) = (EndedBefore(band, round.First), EndedBefore(band, round.End));
        var open = band.Stretches.ElementAtOrDefault(after)?.Pieces ?? [];
        return new BandRound(
            band,
            before,
            new Batch(before, after).Of(band.Stretches),
            [.. open.Where(piece => round.Contains(piece.Index))]
        );
    }

    private static int EndedBefore(Band band, int piece)
    {
        var (low, high) = (0, band.Stretches.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = band.Stretches[middle].Pieces[^1].Index < piece ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
