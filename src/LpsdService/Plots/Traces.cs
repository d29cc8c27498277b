using LpsdService.Plots.Figures;
using LpsdService.Results;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Plots;

/// <summary>
/// Reads a job's columns for a figure. No more than the selection's points are held, however many bins there are.
/// </summary>
internal static class Traces
{
    /// <summary>Widens a band by half a bin, so that the steps of the bins reach the ends of the axis.</summary>
    public static Selection Touching(FinishedJob job, Selection band)
    {
        var halfBin = Math.Exp(job.Plan.Grid.LogStep / 2);
        return band with { FMin = band.FMin / halfBin, FMax = band.FMax * halfBin };
    }

    public static Trace OfSpectrum(FinishedJob job, int index, Selection band)
    {
        var selection = Touching(job, band);
        using var view = job.OpenSpectrum(index, selection);
        return Trace.Of(
            view,
            selection.BinsOf(job.Plan.Grid.Open(), job.Plan.Segments[index].FirstBin).Count,
            job.Plan.Grid.LogStep
        );
    }

    public static Trace OfLimits(FinishedJob job, Selection band)
    {
        var selection = Touching(job, band);
        using var view = job.OpenLimits(selection);
        return Trace.Of(view, selection.BinsOf(job.Plan.Grid.Open(), 0).Count, job.Plan.Grid.LogStep);
    }

    /// <summary>The medians of neighbouring bins. Null for a forecast, and where every bin can be shown.</summary>
    public static Trace? OfTypicalLimits(FinishedJob job, Selection band)
    {
        using var bins = job.OpenLimits(Touching(job, band) with { MaxPoints = null });
        return job.HasData && band.PointsFor(bins.Rows) is { } groups
            ? Trace.Of(Thinning.ToMedians(bins, Bounds, groups), bins.Rows, job.Plan.Grid.LogStep)
            : null;
    }

    /// <summary>The bin with the highest q0 of each group. This reads one column, where the thinned limits read eight.
    /// </summary>
    public static Trace OfSignificance(FinishedJob job, Selection band)
    {
        using var view = job.OpenLimits(Touching(job, band) with { MaxPoints = null });
        var groups = band.PointsFor(view.Rows) ?? view.Rows;
        var scanner = new ColumnScanner(view, Q0);
        var (frequencies, q0) = (new double[groups], new double[groups]);
        for (var group = 0; group < groups; group++)
        {
            (var row, q0[group]) = scanner.Highest(
                (int)((long)group * view.Rows / groups),
                (int)((group + 1L) * view.Rows / groups)
            );
            view.Read(Frequency.Name, row, frequencies.AsSpan(group, 1));
        }

        return new Trace(
            new Dictionary<string, double[]> { [Frequency.Name] = frequencies, [Q0.Name] = q0 },
            view.Rows,
            job.Plan.Grid.LogStep
        );
    }

    /// <summary>
    /// The mean spectrum and background of some segments, each bin weighted by its sections over its background
    /// squared.
    /// </summary>
    public static Trace MeanOfSpectra(FinishedJob job, IReadOnlyList<int> segments, Selection band)
    {
        var grid = job.Plan.Grid.Open();
        var (first, count) = Touching(job, band).BinsOf(grid, 0);
        var (psd, background, weights) = (new double[count], new double[count], new double[count]);
        foreach (var index in segments)
        {
            var segment = OfSpectrum(job, index, band with { MaxPoints = null });
            var (densities, levels, sections) = (segment[Psd], segment[Background], segment[Sections]);
            foreach (var row in Enumerable.Range(0, segment.Bins).Where(row => levels[row] > 0))
            {
                // A short segment lacks the lowest bins.
                var (bin, weight) = (count - segment.Bins + row, sections[row] / (levels[row] * levels[row]));
                psd[bin] += weight * densities[row];
                background[bin] += weight * levels[row];
                weights[bin] += weight;
            }
        }

        var means = new Dictionary<string, double[]>
        {
            [Frequency.Name] = [.. Enumerable.Range(first, count).Select(grid.Frequency)],
            [Psd.Name] = [.. psd.Zip(weights, (sum, weight) => sum / weight)],
            [Background.Name] = [.. background.Zip(weights, (sum, weight) => sum / weight)],
        };
        using var view = new MemoryView([Frequency, Psd, Background], count, means);
        return Thinned(view, band, grid.LogStep);
    }

    /// <summary>
    /// Keeps the highest and the lowest psd of each group, if the selection asks for fewer rows than there are.
    /// </summary>
    public static Trace Thinned(ColumnView view, Selection selection, double logStep) =>
        Trace.Of(
            selection.PointsFor(view.Rows) is { } points ? Thinning.OfSpectrum(view, points) : view,
            view.Rows,
            logStep
        );
}
