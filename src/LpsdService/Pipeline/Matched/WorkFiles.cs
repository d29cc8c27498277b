using Lpsd.Matched.Layout;

namespace LpsdService.Pipeline.Matched;

/// <summary>
/// The names of the files that a matched search's tasks hand on. All but the findings lie in the job's own folder,
/// where another job can go on from them. No name is ever given to other bytes, so a task that runs again,
/// however late, cannot undo a later one.
/// </summary>
internal static class WorkFiles
{
    /// <summary>Has a record for each band in which the piece is valid.</summary>
    public static string Piece(int piece) => $"piece-{piece}.arrays";

    /// <summary>Has a record for each of <see cref="BandRound.Carried"/>.</summary>
    public static string Carried(Band band, int round) => $"carried-{band.Index}-{round}.arrays";

    /// <summary>Has one record, under the band's index: the sums of its first stretches.</summary>
    public static string Sums(Band band, int stretches) => $"sums-{band.Index}-{stretches}.arrays";

    public static string FinalSums(Band band) => Sums(band, band.Stretches.Count);

    /// <summary>A band's candidates and reports.</summary>
    public static string Findings(Band band) => $"findings-{band.Index}.json";
}
