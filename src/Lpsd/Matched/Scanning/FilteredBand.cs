using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Summing;
using MathNet.Numerics;

namespace Lpsd.Matched.Scanning;

/// <summary>A range of fine bins that shares a filter.</summary>
/// <param name="Frequency">That for which the filter was made.</param>
/// <param name="InBin">
/// The moments for a Compton frequency that lies anywhere within a bin of the results' grid.
/// </param>
internal sealed record Slice(int From, int To, double Frequency, LineFilter Filter, Moments Moments, Moments InBin);

/// <summary>One series of a band after the line filter. Powers are in the sums' scale.</summary>
/// <param name="Resolution">The width in Hz that holds one independent value.</param>
/// <param name="EffectiveSeconds">The time of equal weight that its data are worth.</param>
internal sealed record FilteredSeries(float[] Power, LocalLevel Level, double Resolution, double EffectiveSeconds);

/// <summary>A band's sums after the line filter, with their levels and laws. It serves one thread.</summary>
internal sealed class FilteredBand
{
    /// <summary>Only a guard, for a fit at the very end of a few values.</summary>
    private const double MostPull = 0.5;

    private readonly List<Slice> slices;
    private readonly int slicesPerBook;
    private readonly Dictionary<int, LawBook> books = [];

    public FilteredBand(MatchedModel model, BandSums sums)
    {
        (Model, Sums, Lags) = (model, sums, sums.WholeRunLags());
        var widest = LineFilter.Of(model.Line, model.LineWidth(Band.Core.High), Band.Period);
        Bins = Band.FineBins - widest.Taps.Length;
        slices = MakeSlices();
        slicesPerBook = LawBook.SlicesPerBook(slices[0].Moments);
        Series = [.. Enumerable.Range(0, sums.SeriesCount).Select(Filter)];
    }

    public MatchedModel Model { get; }

    public BandSums Sums { get; }

    public Band Band => Sums.Band;

    public LagSums Lags { get; }

    /// <summary>The fine bins at which the whole line lies within the sums.</summary>
    public int Bins { get; }

    /// <summary>Null for one that does not count in this band.</summary>
    public IReadOnlyList<FilteredSeries?> Series { get; }

    public Slice SliceAt(int fineBin) => slices[SliceIndexOf(fineBin)];

    /// <summary>A series' noise density over that which set its weights. NaN if it does not count.</summary>
    public double RelativeNoise(int series, int fineBin) =>
        Series[series]?.Level.At(fineBin) is > 0 and var level
            ? level * Sums.Scales[series] * Sums.Scales[series] / Lags.NoiseTotals[series]
            : double.NaN;

    public SeriesState StateOf(int series, int fineBin)
    {
        if (Series[series] is not { } filtered)
        {
            return new SeriesState(0, double.NaN);
        }

        var (widening, variance) = filtered.Level.ErrorsAt(fineBin);
        var state = Model.StateOf(series, Band.FrequencyOf(fineBin), RelativeNoise(series, fineBin) * widening);
        return state with { LevelVariance = variance };
    }

    /// <summary>Null if none of the series counts there.</summary>
    /// <param name="takes">Which series to combine; by default all.</param>
    public Estimator? EstimatorAt(int fineBin, Func<int, bool>? takes = null)
    {
        Span<SeriesState> states = stackalloc SeriesState[Series.Count];
        for (var series = 0; series < states.Length; series++)
        {
            states[series] = takes?.Invoke(series) ?? true ? StateOf(series, fineBin) : new SeriesState(0, double.NaN);
        }

        var index = SliceIndexOf(fineBin);
        return Estimator.For(slices[index].Moments, BookOf(index), states, Model.Sigmas);
    }

    /// <summary>The filtered periodogram less its level.</summary>
    public double Excess(int series, int fineBin)
    {
        var excess = new double[1];
        AddExcess(series, 1, fineBin, excess);
        return excess[0];
    }

    /// <summary>Adds a multiple of the excess at some neighbouring fine bins.</summary>
    public void AddExcess(int series, double factor, int from, Span<double> sums)
    {
        var (power, level, _, _) = Series[series]!;
        var (widening, variance) = level.ErrorsAt(from + (sums.Length / 2));

        // A value within the fit's cuts has pulled the level towards itself, by the share that is the level's variance.
        // Giving that back leaves the level of its neighbours alone, and a weak signal whole.
        var pull = variance / (1 - Math.Min(variance, MostPull));
        var cut = LevelWindow.CutSigma * widening / Math.Sqrt(SliceAt(from).Moments.Modes(series));
        factor *= Sums.Scales[series] * Sums.Scales[series];
        for (var index = 0; index < sums.Length; index++)
        {
            var mean = level.At(from + index);
            var excess = power[from + index] - mean;
            sums[index] += factor * (excess + (pull * Math.Min(excess, cut * mean)));
        }
    }

    /// <summary>
    /// The mean share of a signal's μ that the nearest bin of the results' grid sees: 0.95 for long data. The reported
    /// μ̂ is divided by it, and so is unbiased for a mass anywhere in its bin.
    /// </summary>
    public double ShareInBin(Estimator estimator, int fineBin)
    {
        var (slice, inBin, onBin) = (SliceAt(fineBin), 0.0, 0.0);
        for (var series = 0; series < Series.Count; series++)
        {
            inBin += estimator.Factors[series] * slice.InBin.Response[series, series];
            onBin += estimator.Factors[series] * slice.Moments.Response[series, series];
        }

        return inBin / onBin;
    }

    /// <summary>Applies each slice's filter to one of the sums.</summary>
    public float[] Filtered(float[] sum)
    {
        var filtered = new float[Bins];
        slices.ForEach(slice => slice.Filter.Apply(sum, slice.From, filtered.AsSpan(slice.From..slice.To)));
        return filtered;
    }

    public Moments MomentsOf(LagSums lags, LineFilter filter, double frequency) =>
        Moments.Of(lags, filter, lag => Model.Line.Correlation(frequency, lag));

    private int SliceIndexOf(int fineBin)
    {
        var index = 0;
        while (index < slices.Count - 1 && fineBin >= slices[index].To)
        {
            index++;
        }

        return index;
    }

    private List<Slice> MakeSlices()
    {
        var (low, logWidth) = (Band.Core.Low, Math.Log(Band.Core.High / Band.Core.Low));
        var count = Math.Max(1, (int)Math.Ceiling(logWidth / MatchedModel.SliceWidth));
        double FrequencyAt(double slice) => low * Math.Exp(logWidth * slice / count);
        int EdgeAt(int slice) =>
            slice == 0 ? 0
            : slice == count ? Bins
            : (int)Band.FineBinOf(FrequencyAt(slice));
        return
        [
            .. from slice in Enumerable.Range(0, count)
            let frequency = FrequencyAt(slice + 0.5)
            let filter = LineFilter.Of(Model.Line, Model.LineWidth(frequency), Band.Period)
            select new Slice(
                EdgeAt(slice),
                EdgeAt(slice + 1),
                frequency,
                filter,
                MomentsOf(Lags, filter, frequency),
                InBin(filter, frequency)
            ),
        ];
    }

    /// <summary>Averaging over a bin multiplies the field's correlation by the transform of a box.</summary>
    private Moments InBin(LineFilter filter, double frequency) =>
        Moments.Of(Lags, filter, lag =>
            Model.Line.Correlation(frequency, lag) * Trig.Sinc(lag * frequency * Model.Grid.LogStep)
        );

    private FilteredSeries? Filter(int series)
    {
        var total = Lags.NoiseTotals[series];
        if (!(total > 0))
        {
            return null;
        }

        // The weights' own steps hide gaps that are shorter than a step, which the live time knows.
        var evenSeconds = Lags.Step * total * total / Lags.Noise(series, series)[Lags.LongestLag];
        var seconds = Math.Min(evenSeconds, Sums.Tallies[series].LiveSeconds.Sum());
        var resolution = slices[slices.Count / 2].Moments.Modes(series) / seconds;
        var power = Filtered(Sums.Real(series, series));
        var level = LocalLevel.Fit(power, resolution * Band.Period, bin => SliceAt(bin).Moments.Modes(series));
        return level is null ? null : new FilteredSeries(power, level, resolution, seconds);
    }

    private LawBook BookOf(int slice)
    {
        var first = slice / slicesPerBook * slicesPerBook;
        if (!books.TryGetValue(first, out var book))
        {
            var (_, _, frequency, filter, moments, _) = slices[
                (first + Math.Min(slices.Count, first + slicesPerBook)) / 2
            ];
            var kernels = new LawKernels(
                filter.Kernel,
                lag => Model.Line.Correlation(frequency, lag),
                Model.IsCoherent
            );
            book = books[first] = new LawBook(Sums.Blocks, moments, kernels, Model.Options.ConfidenceLevel);
        }

        return book;
    }
}
