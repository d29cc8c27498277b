using Lpsd.Matched.Law;
using Lpsd.Matched.Layout;
using Lpsd.Matched.Summing;

namespace Lpsd.Matched.Scanning;

/// <summary>A range of fine bins that shares a filter.</summary>
/// <param name="Frequency">That for which the filter was made.</param>
internal sealed record Slice(int From, int To, double Frequency, LineFilter Filter, Moments Moments);

/// <summary>One series of a band after the line filter. Powers are in the sums' scale.</summary>
/// <param name="Resolution">The width in Hz that holds one independent value.</param>
/// <param name="EffectiveSeconds">The time of equal weight that its data are worth.</param>
internal sealed record FilteredSeries(float[] Power, LocalLevel Level, double Resolution, double EffectiveSeconds);

/// <summary>A band's sums after the line filter, with their levels and laws. It serves one thread.</summary>
internal sealed class FilteredBand
{
    /// <summary>While the law still depends on τ, it is worked out for every so many slices.</summary>
    private const int SlicesPerLaw = 3;

    private readonly List<Slice> slices;
    private readonly Dictionary<int, LawBook> books = [];

    public FilteredBand(MatchedModel model, BandSums sums)
    {
        (Model, Sums, Lags) = (model, sums, sums.WholeRunLags());
        var widest = LineFilter.Of(model.Line, model.LineWidth(Band.Core.High), Band.Period);
        Bins = Band.FineBins - widest.Taps.Length;
        slices = MakeSlices();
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

    public IReadOnlyList<Slice> Slices => slices;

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
    public double Excess(int series, int fineBin) =>
        (Series[series]!.Power[fineBin] - Series[series]!.Level.At(fineBin))
        * Sums.Scales[series]
        * Sums.Scales[series];

    /// <summary>Applies each slice's filter to one of the sums.</summary>
    public float[] Filtered(float[] sum)
    {
        var filtered = new float[Bins];
        slices.ForEach(slice => slice.Filter.Apply(sum, slice.From, filtered.AsSpan(slice.From..slice.To)));
        return filtered;
    }

    public Moments MomentsOf(LagSums lags, LineFilter filter, double frequency) =>
        Moments.Of(lags, filter, lag => Model.Line.Correlation(frequency, lag));

    private int SliceIndexOf(int fineBin) => slices.FindIndex(slice => fineBin < slice.To);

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
            select new Slice(EdgeAt(slice), EdgeAt(slice + 1), frequency, filter, MomentsOf(Lags, filter, frequency)),
        ];
    }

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
        var perLaw = Sums.Blocks.Count > Modes.MostBlocks ? slices.Count : SlicesPerLaw;
        var first = slice / perLaw * perLaw;
        if (!books.TryGetValue(first, out var book))
        {
            var (_, _, frequency, filter, moments) = slices[(first + Math.Min(slices.Count, first + perLaw)) / 2];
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
