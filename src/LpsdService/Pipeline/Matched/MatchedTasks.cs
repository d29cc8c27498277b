using Lpsd.Matched.Layout;
using Lpsd.Matched.Summing;
using Lpsd.Matched.Weighting;
using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Jobs;

namespace LpsdService.Pipeline.Matched;

/// <summary>Cuts a matched search into rounds, and these into tasks of some seconds.</summary>
internal sealed class MatchedTasks
{
    // Rough costs on a current core. They size the tasks, weigh progress, and choose a task's queue.
    // Their ratios decide how right the remaining time is, which the benchmarks hundred and o3 measure.
    private const double TaskCpuSeconds = 0.01;
    private const double WeighingCpuSecondsPerSample = 7e-8;
    private const double FileCpuSecondsPerByte = 1e-9;
    private const double SummingCpuSecondsPerPoint = 2e-8;
    private const double ScanCpuSecondsPerBand = 0.01;
    private const double ScanCpuSecondsPerBin = 3.5e-7;
    private const double ScanCpuSecondsPerFineBin = 4e-8;
    private const double ReportCpuSecondsPerBin = 2e-8;

    /// <summary>
    /// On two cores a task of bands then counts as short. Two of those run at once, so one computes while the other
    /// waits for the disk.
    /// </summary>
    private const double BandSecondsPerThread = 2;

    /// <summary>Four whole pieces at 16384 Hz. Threads do more with a piece each than with one between them.</summary>
    private const double WeighingSecondsPerThread = 10.5;

    /// <summary>
    /// The last round holds so many cells, and its files are kept. Data that are added there, as when one detector
    /// lags a file behind, spoil no sum.
    /// </summary>
    private const int CellsOfLastRound = 4;

    private readonly MatchedLayout layout;
    private readonly Inheritance? inherited;
    private readonly int threads;
    private readonly long budgetBytes;
    private readonly long[] pieceBytes;
    private readonly long[] sumsBytes;
    private readonly List<Batch> weighings = [];
    private readonly List<Summing> summings = [];

    public MatchedTasks(MatchedLayout layout, LpsdOptions service, long budgetBytes, Inheritance? inherited)
    {
        this.inherited = inherited;
        (this.layout, threads, this.budgetBytes) = (layout, service.Threads, budgetBytes);
        pieceBytes = [.. layout.Pieces.Select(piece => WeightStage.FileBytes(layout, piece))];
        sumsBytes = [.. layout.Bands.Select(band => BandSums.Bytes(layout, band))];

        var rounds = CutRounds(service.RoundMiB << 20);
        foreach (var (round, pieces) in rounds.Index())
        {
            AddWeighings(pieces);
            AddSummings(round, pieces);
            OfSums.Add(new TaskDraft(CleanupStage.Name, round, TaskCpuSeconds));
        }

        Schedule = new MatchedSchedule(rounds, weighings, summings, AddScans());
        OfResults.Add(
            new TaskDraft(ReportStage.Name, 0, TaskCpuSeconds + (layout.Grid.Count * ReportCpuSecondsPerBin))
        );

        // While a round is summed, there are its pieces, the sums before and after, and a stretch of each band.
        long StateBytes(Batch round) =>
            round.Of(pieceBytes).Sum()
            + layout.Bands.Sum(band =>
                (BandRound.SummedBefore(layout, band, round.First) > 0 ? sumsBytes[band.Index] : 0)
                + BandRound.WaitingBefore(layout, band, round.First).Sum(piece => BandPiece.Bytes(band, piece))
            );

        KeptBytes = sumsBytes.Sum() + StateBytes(rounds[^1]);
        var carried = rounds.Count == 1 ? 0 : sumsBytes.Sum() + layout.Bands.Sum(BandPiece.BytesOfLargestStretch);
        WorkBytes = rounds.Max(round => round.Of(pieceBytes).Sum()) + carried;
    }

    public TaskDraft Preparation =>
        new(
            PreparationStage.Name,
            0,
            TaskCpuSeconds + (inherited?.SummedPieces > 0 ? 2 * sumsBytes.Sum() * FileCpuSecondsPerByte : 0)
        )
        {
            ReuseKey = PieceKeys.FamilyOf(layout),
        };

    public MatchedSchedule Schedule { get; }

    /// <summary>Round by round. They follow <see cref="Preparation"/>.</summary>
    public List<TaskDraft> OfSums { get; } = [];

    /// <summary>Those that depend on the model.</summary>
    public List<TaskDraft> OfResults { get; } = [];

    /// <summary>The final sums, and the input of the last round.</summary>
    public long KeptBytes { get; }

    /// <summary>The most that intermediate files take, beside the final sums.</summary>
    public long WorkBytes { get; }

    /// <summary>Consecutive batches, each of at least one item, and of more as long as their sizes fit.</summary>
    private static IEnumerable<(Batch Cut, double Size)> Split(Batch whole, Func<int, double> sizeOf, double most)
    {
        var (first, size) = (whole.First, 0.0);
        for (var index = whole.First; index < whole.End; index++)
        {
            var own = sizeOf(index);
            if (size > 0 && own > 0 && size + own > most)
            {
                yield return (new Batch(first, index), size);
                (first, size) = (index, 0);
            }

            size += own;
        }

        yield return (new Batch(first, whole.End), size);
    }

    private IEnumerable<(Batch Cut, double Size)> SplitBands(Func<int, double> cpuSecondsOf) =>
        Split(new Batch(0, layout.Bands.Count), cpuSecondsOf, BandSecondsPerThread * threads);

    /// <summary>
    /// A round ends with a cell, as the stretches of the widest bands do, which then need not be carried over.
    /// </summary>
    private List<Batch> CutRounds(long roundBytes)
    {
        List<Batch> cells =
        [
            .. layout
                .Pieces.Skip(inherited?.SummedPieces ?? 0)
                .GroupBy(piece => piece.Cell, (_, own) => new Batch(own.First().Index, own.Last().Index + 1)),
        ];
        var last = new Batch(Math.Max(0, cells.Count - CellsOfLastRound), cells.Count);
        var before =
            last.First == 0
                ? []
                : Split(new Batch(0, last.First), cell => cells[cell].Of(pieceBytes).Sum(), roundBytes)
                    .Select(part => part.Cut);
        return
        [
            .. inherited?.Rounds ?? [],
            .. before.Append(last).Select(cut => new Batch(cells[cut.First].First, cells[cut.End - 1].End)),
        ];
    }

    /// <summary>
    /// Inherited work is planned like any other, since the earlier job may be deleted before this one starts. It only
    /// counts for nothing in the progress.
    /// </summary>
    private bool IsInherited(Batch pieces) =>
        inherited is not null && Enumerable.Range(pieces.First, pieces.End - pieces.First).All(inherited.Covers);

    private void AddWeighings(Batch round)
    {
        double CpuSecondsOf(int piece) =>
            TaskCpuSeconds
            + (layout.Pieces[piece].Samples.Length * WeighingCpuSecondsPerSample)
            + (pieceBytes[piece] * FileCpuSecondsPerByte);

        foreach (var (pieces, cpuSeconds) in Split(round, CpuSecondsOf, WeighingSecondsPerThread * threads))
        {
            var lanes = WeightStage.LanesFor(layout, pieces.Of(layout.Pieces), threads, budgetBytes);
            OfSums.Add(
                new TaskDraft(WeightStage.Name, weighings.Count, IsInherited(pieces) ? 0 : cpuSeconds)
                {
                    MemoryBytes = lanes.MemoryBytes,
                }
            );
            weighings.Add(pieces);
        }
    }

    private void AddSummings(int round, Batch pieces)
    {
        List<BandRound> all = [.. layout.Bands.Select(band => BandRound.Of(layout, band, pieces))];
        foreach (var (bands, cpuSeconds) in SplitBands(band => CpuSecondsOf(all[band])))
        {
            var lanes = SumStage.LanesFor(layout, bands.Of(all).FindAll(work => work.HasWork), threads, budgetBytes);
            OfSums.Add(
                new TaskDraft(
                    SumStage.Name,
                    summings.Count,
                    round < inherited?.Rounds.Count ? 0 : TaskCpuSeconds + cpuSeconds
                )
                {
                    MemoryBytes = lanes.MemoryBytes,
                }
            );
            summings.Add(new Summing(round, bands));
        }
    }

    private double CpuSecondsOf(BandRound work)
    {
        var transforms = work.Ended.Sum(stretch => stretch.Pieces.DistinctBy(piece => piece.Series).Count());
        var bytes =
            (work.Ended.Count > 0 ? sumsBytes[work.Band.Index] : 0)
            + work.Carried.Sum(piece => BandPiece.Bytes(work.Band, piece));
        return ((double)transforms * work.Band.TransformLength * SummingCpuSecondsPerPoint)
            + (2 * bytes * FileCpuSecondsPerByte);
    }

    private List<Batch> AddScans()
    {
        static double CpuSecondsOf(Band band) =>
            ScanCpuSecondsPerBand
            + (band.Bins * ScanCpuSecondsPerBin)
            + ((double)band.FineBins * band.Series.Count * ScanCpuSecondsPerFineBin);

        var scans = new List<Batch>();
        foreach (var (scan, cpuSeconds) in SplitBands(band => CpuSecondsOf(layout.Bands[band])))
        {
            var bands = scan.Of(layout.Bands);
            OfResults.Add(
                new TaskDraft(ScanStage.Name, scans.Count, cpuSeconds)
                {
                    MemoryBytes = ScanStage.LanesFor(layout, bands, threads, budgetBytes).MemoryBytes,
                    ResultBytes = bands.Sum(ScanStage.FileBytes),
                }
            );
            scans.Add(scan);
        }

        return scans;
    }
}
