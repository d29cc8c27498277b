namespace Lpsd.Searches;

/// <summary>
/// Both searches and their forecasts, in memory. They give the numbers of the service, which has more settings, and
/// also takes runs that do not fit in memory.
/// </summary>
public static class DarkMatterSearch
{
    /// <summary>Searches strain for dark matter, and sets limits on its coupling.</summary>
    /// <param name="observations">Of any detectors, in any order. Those of one detector must not overlap.</param>
    /// <param name="settings">By default a matched search for a scalar field, wherever the strain is valid.</param>
    /// <param name="context">Threads, memory, progress and cancellation.</param>
    /// <exception cref="InputException">The data, the settings or the memory budget cannot work.</exception>
    /// <example>
    /// <code>
    /// var result = DarkMatterSearch.Run([new Observation("H1", start, strain)]);
    /// Console.WriteLine($"At {result.Frequency(0)} Hz, the limit is {result.Observed.Span[0]} /GeV");
    /// </code>
    /// </example>
    public static SearchResult Run(
        IEnumerable<Observation> observations,
        SearchSettings? settings = null,
        ComputeContext? context = null
    )
    {
        var data = new ObservedData(observations);
        context ??= new ComputeContext();
        return settings is PaperSearchSettings paper
            ? PaperRun.Search(data, paper, context)
            : MatchedRun.Search(data, (MatchedSearchSettings?)settings ?? new(), context);
    }

    /// <summary>The limits that a search would expect in steady Gaussian noise, without any strain.</summary>
    /// <param name="plans">One for each detector.</param>
    /// <param name="settings">By default those of a matched search for a scalar field, from 10 to 5000 Hz.</param>
    /// <param name="context">Threads, memory, progress and cancellation.</param>
    /// <exception cref="InputException">The plans, the settings or the memory budget cannot work.</exception>
    public static LimitCurves Forecast(
        IEnumerable<ObservingPlan> plans,
        SearchSettings? settings = null,
        ComputeContext? context = null
    )
    {
        var forecast = new ForecastRun([.. plans], context ?? new ComputeContext());
        return settings is PaperSearchSettings paper
            ? forecast.OfPaper(paper)
            : forecast.OfMatched((MatchedSearchSettings?)settings ?? new());
    }
}
