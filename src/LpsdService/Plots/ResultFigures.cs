using Lpsd.Background;
using LpsdService.Artifacts;
using LpsdService.Common;
using LpsdService.Jobs;
using LpsdService.Plots.Drawing;
using LpsdService.Plots.Figures;
using LpsdService.Results;

namespace LpsdService.Plots;

/// <summary>Reads what the figure of each kind of result needs.</summary>
internal sealed class ResultFigures(Overlays overlays)
{
    /// <summary>More points than this only blacken a plot.</summary>
    private const int MostPoints = 20_000;

    /// <summary>Shown on either side of a candidate's cluster.</summary>
    private const int BinsAroundCluster = 40;

    /// <summary>Each is read from every segment, and held in memory.</summary>
    private const int MostBinsOfCandidate = 200_000;

    public static bool CanDraw(ResultKind kind) => kind != ResultKind.Toys;

    public async Task<Figure> ReadAsync(ResultRequest request, PlotOptions options)
    {
        var figure = await ReadWithoutSignalAsync(request, options);
        if (!options.HasCaptions)
        {
            return figure with { Title = "", Subtitle = "", Notes = [] };
        }

        return request.Kind is ResultKind.Limits or ResultKind.Candidates or ResultKind.Candidate
            ? figure with
            {
                Notes = [.. figure.Notes, Captions.OfSignal(request.Job)],
            }
            : figure;
    }

    private async Task<Figure> ReadWithoutSignalAsync(ResultRequest request, PlotOptions options)
    {
        var (job, index, ids) = (request.Job, request.Index, options.Overlays);

        // A spectrum keeps two bins of each group.
        var pointsPerPixel = request.Kind == ResultKind.Spectrum || request.Kind.IsCross() ? 2 : 1;
        var selection = request.Selection with
        {
            MaxPoints = Math.Min(
                request.Selection.MaxPoints ?? (pointsPerPixel * options.WidthOrDefault()),
                MostPoints
            ),
        };
        var spectrum = new SpectrumChoice(job, index);
        return request.Kind switch
        {
            ResultKind.Limits => Limits(job, await overlays.FindLimitsAsync(ids, job.Model), selection),
            ResultKind.Spectrum when ids.Count > 0 => Pair(
                spectrum,
                await overlays.FindSpectrumAsync(ids, spectrum),
                selection
            ),
            _ when ids.Count > 0 => throw RefusalException.Malformed(
                "This plot takes no overlay. Leave it out; only limits and spectra have one."
            ),
            ResultKind.Spectrum => Spectrum(spectrum, selection),
            ResultKind.CrossSpectrum or ResultKind.CrossAverage => Cross(job, request.Segment, selection),
            ResultKind.Windows => Window(job, index, selection),
            ResultKind.Gates => GateFigure.Of(Captions.OfData(job), job.Spectra, job.ReadGates()),
            ResultKind.Noise => NoiseFigure.Of(
                Captions.OfJob(job),
                BandOf(selection, (job, 0)),
                NoiseList.Of(job.ReadDiagnostics(), selection)
            ),
            ResultKind.Sensitivity => SensitivityFigure.Of(
                Captions.OfJob(job),
                SensitivityList.Of(job.ReadDiagnostics(), selection)
            ),
            ResultKind.Livetime => LivetimeFigure.Of(Captions.OfJob(job), LivetimeList.Of(job.ReadDiagnostics())),
            ResultKind.Candidates => SignificanceFigure.Of(
                Captions.OfJob(job),
                BandOf(selection, (job, 0)),
                Traces.OfSignificance(job, selection),
                job.ReadCandidates(selection)
            ),
            _ => Candidate(job, index, selection),
        };
    }

    /// <summary>
    /// The frequency axis: the selected band, whose open ends are those of the data. It is at least one bin wide.
    /// </summary>
    private static Axis BandOf(Selection selection, params IReadOnlyList<(FinishedJob Job, int FirstBin)> sources)
    {
        const double Lowest = 1e-12,
            Highest = 1e12;
        var extents = sources.Select(source => BandOf(source.Job, source.FirstBin)).ToList();
        var low = selection.FMin > 0 ? selection.FMin.Value : extents.Min(extent => extent.Min);
        var high = selection.FMax ?? Math.Max(extents.Max(extent => extent.Max), low);
        (low, high) = (Math.Clamp(Math.Min(low, high), Lowest, Highest), Math.Clamp(high, Lowest, Highest));
        return CommonAxes.FrequencyOfBins(
            low,
            high,
            Math.Max(0, sources[0].Job.Plan.Grid.LogStep - Math.Log(high / low))
        );
    }

    private static Axis BandOf(FinishedJob job, int firstBin)
    {
        var grid = job.Plan.Grid.Open();
        var first = grid.Frequency(firstBin < grid.Count ? firstBin : 0);
        var bins = CommonAxes.FrequencyOfBins(first, grid.Frequency(grid.Count - 1), grid.LogStep);

        // The band that the job asked for may end on a round number, just beyond its last bin.
        return bins with
        {
            Max = Math.Max(bins.Max, job.Plan.Spectrum.FMax),
        };
    }

    private static (FinishedJob, int) ExtentOf(SpectrumChoice spectrum) =>
        (spectrum.Job, spectrum.Job.Plan.Segments[spectrum.Index].FirstBin);

    private static Figure Spectrum(SpectrumChoice spectrum, Selection selection)
    {
        var (job, index) = spectrum;
        return SpectrumFigure.Of(
            $"{job.Spectra[index].Detector} spectrum",
            Captions.OfSegment(job, index),
            BandOf(selection, ExtentOf(spectrum)),
            Traces.OfSpectrum(job, index, selection)
        );
    }

    private static Figure Pair(SpectrumChoice first, SpectrumChoice second, Selection selection)
    {
        (string, Trace) Named(SpectrumChoice spectrum) =>
            (
                $"{spectrum.Job.Spectra[spectrum.Index].Detector} · {Captions.OfSegment(spectrum.Job, spectrum.Index)}",
                Traces.OfSpectrum(spectrum.Job, spectrum.Index, selection)
            );

        var (residual, isSameGrid) = ResidualView.Read(first, second, selection);
        return SpectrumFigure.OfPair(
            BandOf(selection, ExtentOf(first), ExtentOf(second)),
            Named(first),
            Named(second),
            residual,
            isSameGrid
        );
    }

    /// <param name="segment">Null for the average.</param>
    private static Figure Cross(FinishedJob job, int? segment, Selection selection)
    {
        var (common, touching) = (job.ListCrossSpectra(), Traces.Touching(job, selection));
        var firstBin = segment is { } index ? job.Plan.Segments[index].FirstBin : 0;
        Trace ThinnedBy(Column peaks)
        {
            using var view = job.OpenCrossSpectrum(segment, touching, peaks);
            return Trace.Of(view, touching.BinsOf(job.Plan.Grid.Open(), firstBin).Count, job.Plan.Grid.LogStep);
        }

        return CrossFigure.Of(
            $"Coherence of {common.Detectors[0]} and {common.Detectors[1]}",
            Captions.OfCrossSpectrum(job, segment),
            BandOf(selection, (job, firstBin)),
            (Captions.OfDataset(job, common.Datasets[0]), ThinnedBy(CrossColumns.Psd1)),
            (Captions.OfDataset(job, common.Datasets[1]), ThinnedBy(CrossColumns.Psd2)),
            ThinnedBy(CrossColumns.Coherence)
        );
    }

    private static Figure Limits(FinishedJob job, List<LimitSource> others, Selection selection)
    {
        var band = BandOf(
            selection,
            [(job, 0), .. others.Select(other => other.Job).OfType<FinishedJob>().Select(other => (other, 0))]
        );
        var meaning = Captions.OfLimits(job);
        LimitOverlay Read(LimitSource source)
        {
            var name = UserText.Shorten(source.Name);
            if (source.Job is not { } other)
            {
                var curve = PublishedLimit.Across(
                    band,
                    job.Model.Convention,
                    source.Published!,
                    selection.MaxPoints!.Value
                );
                return new LimitOverlay(name, curve, IsPublished: true);
            }

            var label = Captions.OfLimits(other) == meaning ? name : $"{name}, {Captions.OfLimits(other)}";
            return new LimitOverlay(
                label,
                Traces.OfTypicalLimits(other, selection) ?? Traces.OfLimits(other, selection),
                IsPublished: false
            );
        }

        var title = job.HasData ? "Upper limit" : "Forecast limit";
        return LimitFigure.Of(
            $"{title} on {job.Model.Title}, {meaning}",
            Captions.OfJob(job),
            job.Model,
            band,
            Traces.OfLimits(job, selection),
            others.ConvertAll(Read),
            Traces.OfTypicalLimits(job, selection)
        );
    }

    private static Figure Candidate(FinishedJob job, int index, Selection selection)
    {
        var candidate = job.ReadCandidate(index);
        var margin = Math.Exp(BinsAroundCluster * job.Plan.Grid.LogStep);
        if (selection is { FMin: null, FMax: null })
        {
            selection = selection with
            {
                FMin = candidate.Spectrum?.Frequency[0] ?? candidate.FMin / margin,
                FMax = candidate.Spectrum?.Frequency[^1] ?? candidate.FMax * margin,
            };
        }
        else if (
            candidate.Spectrum is null
            && selection.BinsOf(job.Plan.Grid.Open(), 0).Count is var bins
            && bins > MostBinsOfCandidate
        )
        {
            throw RefusalException.Malformed(
                $"The band holds {bins} bins, and a candidate's plot averages at most {MostBinsOfCandidate}. "
                    + "Narrow the band, or plot a segment's spectrum."
            );
        }

        var spectra = job
            .Spectra.Where(item => item.Bins > 0 && job.Has(ResultKind.Spectrum))
            .GroupBy(item => item.Detector, item => item.Index)
            .Select(segments => new DetectorSpectrum(
                segments.Key,
                segments.Count(),
                Traces.MeanOfSpectra(job, [.. segments], selection)
            ));
        return CandidateFigure.Of(
            Captions.OfJob(job),
            job.Model,
            BandOf(selection, (job, 0)),
            candidate,
            [.. spectra],
            Traces.OfSignificance(job, selection),
            job.ReadCandidates(selection).Threshold
        );
    }

    /// <summary>The window whose centre lies nearest to that of the selected band.</summary>
    private static Figure Window(FinishedJob job, int index, Selection selection)
    {
        var band = BandOf(selection, ExtentOf(new SpectrumChoice(job, index)));
        var windows = job.ReadWindows(index, Selection.All).Items;
        if (windows.Count == 0)
        {
            throw RefusalException.NotFound(
                $"Spectrum {index} of job {job.Id} has no background windows, because its segment yields too few bins. "
                    + "Choose a longer segment."
            );
        }

        var (place, window) = windows
            .Index()
            .MinBy(entry => Math.Abs(Math.Log(entry.Item.FMin * entry.Item.FMax / (band.Min * band.Max))));
        var spectrum = Traces.OfSpectrum(job, index, new Selection(window.FMin, window.FMax));

        using var laws = job.OpenNoiseLaws(index, window);
        var histogram = ResidualHistogram.Of(
            spectrum[ResultColumns.Psd],
            spectrum[ResultColumns.Background],
            laws.ReadAll(ResultColumns.Location.Name),
            laws.ReadAll(ResultColumns.Scale.Name),
            laws.ReadAll(ResultColumns.Shape.Name)
        );
        var segment = job.Plan.Segments[index];
        var title =
            $"{segment.Source.Detector} background, window {place + 1:N0} of "
            + $"{windows.Count:N0}{(window.Excluded ? ": excluded" : "")}";
        return WindowFigure.Of(title, Captions.OfSegment(job, index), window, spectrum, histogram);
    }
}
