using LpsdService.Plots.Drawing;
using LpsdService.Results;

namespace LpsdService.Plots.Figures;

/// <summary>The time that a matched search lost, by cause, with a bar for each detector.</summary>
internal static class LivetimeFigure
{
    /// <summary>The share of a cause's column that its bars fill.</summary>
    private const double BarsWidth = 0.7;

    private static readonly (string Name, Func<LivetimeItem, double> SecondsOf)[] Causes =
    [
        ("Gaps", item => item.Gaps),
        ("Vetoes", item => item.Vetoed),
        ("Short", item => item.TooShort),
        ("Fades", item => item.Fades),
        ("Glitches", item => item.Glitches),
        ("Dropouts", item => item.Dropouts),
    ];

    public static Figure Of(string subtitle, LivetimeList livetime)
    {
        var series = SeriesNames
            .Group(livetime.Items, item => (item.Detector, item.Run))
            .ConvertAll(rows => (Name: rows.Key, Time: rows.Single()));
        var width = BarsWidth / series.Count;
        List<Band> bars =
        [
            .. series.Select(
                (one, index) =>
                    BarsOf(one.Time, (index * width) - (BarsWidth / 2), width) with
                    {
                        Legend = one.Name,
                        Colour = Palette.Of(index),
                    }
            ),
        ];
        var highest = bars.SelectMany(band => band.High).Where(double.IsFinite).DefaultIfEmpty(1).Max();
        var panel = new Panel(
            Axis.OfCategories("Cause", [.. Causes.Select(cause => cause.Name)]),
            new Axis("Share of the span", "%", 0, 1.1 * highest, IsLog: false),
            bars
        )
        {
            RelativeHeight = 0.7f,
        };
        return new Figure("Time lost", subtitle, [panel])
        {
            Notes =
            [
                .. series.Select(one => $"{one.Name}: {Describe(one.Time)}"),
                "Short segments cannot measure their noise. Each other segment fades for a second at either end.",
            ],
        };
    }

    /// <summary>A third point without a value parts each bar from the next.</summary>
    private static Band BarsOf(LivetimeItem time, double offset, double width) =>
        new(
            null,
            Palette.Data,
            [
                .. Causes.SelectMany(
                    (_, column) => new[] { column + offset, column + offset + width, column + offset + width }
                ),
            ],
            new double[3 * Causes.Length],
            [
                .. Causes
                    .Select(cause => 100 * cause.SecondsOf(time) / time.Span)
                    .SelectMany(share => new[] { share, share, double.NaN }),
            ]
        );

    private static string Describe(LivetimeItem time)
    {
        static string Seconds(double seconds) => $"{seconds:#,0.#} s";

        var losses = Causes
            .Where(cause => cause.SecondsOf(time) > 0)
            .Select(cause => $"{cause.Name.ToLowerInvariant()} {Seconds(cause.SecondsOf(time))}");
        return $"{Seconds(time.Analysed)} of {Seconds(time.Span)} analysed, with {Notation.Count(time.Gates, "gate")}. "
            + $"Lost: {string.Join(", ", losses)}.";
    }
}
