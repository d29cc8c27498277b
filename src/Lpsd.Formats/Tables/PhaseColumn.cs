using Lpsd.Formats.Errors;

namespace Lpsd.Formats.Tables;

/// <summary>The phases of a response. Only a heading marks them, since their values could as well be a curve.</summary>
internal sealed record PhaseColumn(int Index, string Heading)
{
    /// <summary>A full turn, and a little for its rounding.</summary>
    private const double MostRadiansWithoutUnit = 6.3;

    public static List<int> AllOf(TextTable table) =>
        [.. table.Names.Index().Where(name => Mentions(name.Item, "phase")).Select(name => name.Index)];

    /// <summary>That of a file's only curve, or else the one right behind the curve. Null if there is none.</summary>
    public static PhaseColumn? Of(TextTable table, List<int> phases, int curve)
    {
        var index = table.Columns == 3 && phases is [var only] ? only : curve + 1;
        return phases.Contains(index) ? new PhaseColumn(index, table.Names[index]) : null;
    }

    public double[] InRadians(double[] phases)
    {
        InputException.Require(
            phases.All(double.IsFinite),
            $"The column {Excerpt.Of(Heading)} has a row without a number. "
                + "Give a phase in each row, or remove the column."
        );
        if (Mentions(Heading, "deg") || Mentions(Heading, "°"))
        {
            return Array.ConvertAll(phases, double.DegreesToRadians);
        }

        var largest = phases.Max(Math.Abs);
        return Mentions(Heading, "rad") || largest <= MostRadiansWithoutUnit
            ? phases
            : throw new InputException(
                $"The column {Excerpt.Of(Heading)} reaches {largest:G4}, which is over a turn in radians, and may be "
                    + "in degrees. Name it phase_deg or phase_rad."
            );
    }

    private static bool Mentions(string heading, string word) =>
        heading.Contains(word, StringComparison.OrdinalIgnoreCase);
}
