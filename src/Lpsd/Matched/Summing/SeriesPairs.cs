namespace Lpsd.Matched.Summing;

/// <summary>The pairs of series with first ≤ second, in the order in which their sums are kept.</summary>
internal static class SeriesPairs
{
    public static IEnumerable<(int First, int Second)> Of(int series) =>
        from second in Enumerable.Range(0, series)
        from first in Enumerable.Range(0, second + 1)
        select (first, second);

    public static int IndexOf(int first, int second) => (second * (second + 1) / 2) + first;
}
