using LpsdService.Artifacts;
using MathNet.Numerics.Statistics;
using static LpsdService.Artifacts.ResultColumns;

namespace LpsdService.Results;

/// <summary>
/// Reduces a result to a few rows without hiding what a physicist would look for, and without flattering it.
/// </summary>
internal static class Thinning
{
    /// <summary>An even sample of this many gives a median to a twentieth of the scatter.</summary>
    private const int MostBinsOfMedian = 600;

    public static ColumnView OfSpectrum(ColumnView bins, int maxPoints) => ToExtremes(bins, Psd, maxPoints);

    /// <summary>
    /// Keeps the highest and the lowest bin of each group, so that every line and notch stays, and every row is a true
    /// bin.
    /// </summary>
    public static ColumnView ToExtremes(ColumnView bins, Column ranked, int maxPoints)
    {
        var edges = GroupEdges(bins.Rows, maxPoints / 2);
        var scanner = new ColumnScanner(bins, ranked);
        var rows = new List<int>();
        for (var group = 0; group + 1 < edges.Length; group++)
        {
            var (high, low) = (
                scanner.Highest(edges[group], edges[group + 1]).Row,
                scanner.Lowest(edges[group], edges[group + 1]).Row
            );
            rows.AddRange(high == low ? [high] : [Math.Min(high, low), Math.Max(high, low)]);
        }

        return new MemoryView(
            bins.Columns,
            rows.Count,
            bins.Columns.ToDictionary(column => column.Name, column => Pick(bins, column, rows))
        )
        {
            Thinning =
                $"{DescribeGroups(edges)} The rows are the bins with the highest and the lowest {ranked.Name} of each "
                + "group, unchanged.",
        };
    }

    /// <summary>
    /// Gives a row for each group, at its peak of q0. A limit there is the weakest of all bins from the row before to
    /// the row after, so that steps or straight lines drawn through the rows nowhere claim more than a bin supports.
    /// </summary>
    public static ColumnView OfLimits(ColumnView bins, int maxPoints)
    {
        var edges = GroupEdges(bins.Rows, maxPoints);
        var groups = Enumerable.Range(0, maxPoints).ToList();
        var q0 = bins.Has(Q0.Name) ? new ColumnScanner(bins, Q0) : null;
        var rows = groups.ConvertAll(group =>
            q0?.Highest(edges[group], edges[group + 1]) is { Value: > 0 } peak
                ? peak.Row
                : (edges[group] + edges[group + 1]) / 2
        );

        var segments = new ColumnScanner(bins, Segments);
        double[] fewest = [.. groups.Select(group => segments.Lowest(edges[group], edges[group + 1]).Value)];
        var thinned = bins.Columns.ToDictionary(
            column => column.Name,
            column =>
                column == Segments ? fewest
                : Bounds.Contains(column) ? Weakest(bins, column, rows, fewest)
                : Pick(bins, column, rows)
        );

        var position = q0 is null
            ? "the middle bin of a group"
            : "the bin with a group's highest q0, whose q0 and muHat it keeps";
        return new MemoryView(bins.Columns, rows.Count, thinned)
        {
            Thinning =
                $"{DescribeGroups(edges)} Each row stands at {position}. "
                + "Its limits are the weakest of all bins from the row before to the row after, and it has none if a "
                + "bin of its group has no data. segments is the group's smallest.",
        };
    }

    /// <summary>
    /// Gives a row at the middle of each group, with the median of each column where at least half the bins have a
    /// value. That shows what is typical, and is no bound, so it serves plots alone.
    /// </summary>
    public static ColumnView ToMedians(ColumnView bins, IReadOnlyList<Column> columns, int maxPoints)
    {
        var edges = GroupEdges(bins.Rows, maxPoints);
        var groups = edges.Zip(edges.Skip(1), (first, end) => (First: first, Count: end - first)).ToList();
        var buffer = new double[groups.Max(group => group.Count)];
        double MedianOf(Column column, int first, int count)
        {
            bins.Read(column.Name, first, buffer.AsSpan(0, count));
            var stride = 1 + (count / MostBinsOfMedian);
            double[] sample = [.. Enumerable.Range(0, count / stride).Select(index => buffer[index * stride])];
            var present = Array.FindAll(sample, double.IsFinite);
            return 2 * present.Length >= sample.Length ? ArrayStatistics.MedianInplace(present) : double.NaN;
        }

        var medians = columns.ToDictionary(
            column => column.Name,
            column => groups.Select(group => MedianOf(column, group.First, group.Count)).ToArray()
        );
        medians[Frequency.Name] = Pick(bins, Frequency, groups.ConvertAll(group => group.First + (group.Count / 2)));
        return new MemoryView([Frequency, .. columns], groups.Count, medians);
    }

    private static int[] GroupEdges(int rows, int groups) =>
        [.. Enumerable.Range(0, groups + 1).Select(group => (int)((long)group * rows / groups))];

    private static string DescribeGroups(int[] edges)
    {
        var groups = edges.Length - 1;
        return $"Thinned from {edges[^1]} bins, in {groups} groups of up to {(edges[^1] + groups - 1) / groups} "
            + "neighbours.";
    }

    private static double[] Weakest(ColumnView bins, Column column, List<int> rows, double[] fewestSegments)
    {
        var scanner = new ColumnScanner(bins, column);
        double Between(int row) =>
            scanner.Highest(row < 0 ? 0 : rows[row], row + 1 < rows.Count ? rows[row + 1] + 1 : bins.Rows).Value;

        var weakest = new double[rows.Count];
        var before = Between(-1);
        for (var row = 0; row < rows.Count; row++)
        {
            var after = Between(row);
            weakest[row] = fewestSegments[row] > 0 ? double.MaxNumber(before, after) : double.NaN;
            before = after;
        }

        return weakest;
    }

    private static double[] Pick(ColumnView bins, Column column, List<int> rows)
    {
        // Rows that lie close are read together, and others one by one.
        const int Reach = 512;
        var isComputed = column == Frequency || column == Mass;
        var (picked, block) = (new double[rows.Count], new double[Reach]);
        for (var first = 0; first < rows.Count; )
        {
            var last = first;
            while (!isComputed && last + 1 < rows.Count && rows[last + 1] - rows[first] < Reach)
            {
                last++;
            }

            var start = rows[first];
            bins.Read(column.Name, start, block.AsSpan(0, rows[last] - start + 1));
            for (; first <= last; first++)
            {
                picked[first] = block[rows[first] - start];
            }
        }

        return picked;
    }
}
