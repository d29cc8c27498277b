using Lpsd.Inference;
using Lpsd.Matched.Candidates;
using Lpsd.Matched.Diagnostics;
using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Scanning;
using Lpsd.Matched.Summing;

namespace Lpsd.Matched;

/// <param name="Candidates">
/// A side lobe of a line in the next band is still among them, until <see cref="SideLobes"/> has seen all bands.
/// </param>
/// <param name="Reports">One for each series that has data in the band.</param>
internal sealed record BandResult(
    LimitColumns Limits,
    IReadOnlyList<MatchedCandidate> Candidates,
    IReadOnlyList<BandReport> Reports
);

/// <summary>Takes one band from its sums to its results, on one thread. Only this step depends on the model.</summary>
internal static class BandSearch
{
    /// <summary>Beside the sums: the filtered series, the cross terms, two curves of μ̂ and the results.</summary>
    public static long MemoryBytes(Band band) =>
        (band.FineBins * (32L + (12 * band.Series.Count))) + ((long)band.Bins * LimitColumns.BytesPerBin);

    public static BandResult Run(MatchedModel model, BandSums sums, CancellationToken cancellation = default)
    {
        var band = sums.Band;
        if (band.Stretches.Count == 0)
        {
            return new BandResult(new LimitColumns(band.FirstBin, band.Bins), [], []);
        }

        var filtered = new FilteredBand(model, sums);
        cancellation.ThrowIfCancellationRequested();
        var scan = new BandScan(filtered);
        var limits = scan.Limits();
        return new BandResult(
            limits,
            new MatchedExaminer(filtered, scan, limits).Examine(cancellation),
            [.. band.Series.Select(series => BandReport.Of(filtered, series))]
        );
    }
}
