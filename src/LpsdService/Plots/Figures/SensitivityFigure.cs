using Lpsd.Timing;
using LpsdService.Plots.Drawing;
using LpsdService.Results;
using MathNet.Numerics.Statistics;

namespace LpsdService.Plots.Figures;

/// <summary>
/// For each detector, the noise of some bands against time, above the share of the time that was analysed.
/// </summary>
internal static class SensitivityFigure
{
    private const string Title = "Sensitivity over time";

    /// <summary>The axis always shows this range, so that steady noise looks steady.</summary>
    private static readonly double[] UsualRatios = [0.8, 1.25];

    public static Figure Of(string subtitle, SensitivityList sensitivity)
    {
        var items = sensitivity.Items;
        if (items.Count == 0)
        {
            var (x, y) = (Axis.LinearAround("Time", "s", []), Axis.LinearAround("ASD over its median", "", []));
            return new Figure(
                Title,
                subtitle,
                [new Panel(x, y, []) { Message = "No band with a timeline lies here." }]
            );
        }

        var start = items.Min(item => item.GpsStart);
        var (time, placeOf) = CommonAxes.Time(start, items.Max(item => item.GpsEnd) - start);
        List<double> bands = [.. items.Select(item => item.FMin).Distinct().Order()];
        Curve NoiseOf(IGrouping<double, SensitivityItem> steps)
        {
            var median = steps.Select(step => step.Asd).Median();
            var name = $"{Notation.Number((steps.Key + steps.First().FMax) / 2)} Hz";
            var index = bands.IndexOf(steps.Key);
            var curve = Steps(name, Palette.Of(index), [.. steps], step => step.Asd / median ?? double.NaN, placeOf);
            return curve with { IsDashed = index >= Palette.Overlays.Count };
        }

        var panels = new List<Panel>();
        foreach (var series in SeriesNames.Group(items, item => (item.Detector, item.Run)))
        {
            List<Curve> curves = [.. series.GroupBy(item => item.FMin).Select(NoiseOf)];
            var ratio = Axis.LogAround("ASD / median", "", [.. UsualRatios, .. curves.SelectMany(curve => curve.Y)]);
            var live = Steps(
                null,
                Palette.Grey,
                [.. series.DistinctBy(item => item.GpsStart)],
                step => 100 * step.LiveShare,
                placeOf
            );
            panels.Add(new Panel(time, ratio, curves) { Title = series.Key, RelativeHeight = 0.5f });
            panels.Add(
                new Panel(
                    time,
                    new Axis("Live", "%", 0, 105, IsLog: false),
                    [new Band(null, Palette.PaleData, live.X, new double[live.X.Length], live.Y)]
                )
                {
                    RelativeHeight = 0.22f,
                }
            );
        }

        return new Figure(Title, subtitle, panels)
        {
            SharesX = true,
            Notes =
            [
                "Lower is better. A band's weight is the inverse square of its ASD. "
                    + "Live is the share of each step that was analysed.",
            ],
        };
    }

    private static Curve Steps(
        string? legend,
        ScottPlot.Color colour,
        List<SensitivityItem> steps,
        Func<SensitivityItem, double> valueOf,
        Func<GpsTime, double> placeOf
    ) =>
        new(
            legend,
            colour,
            [.. steps.SelectMany(step => new[] { placeOf(step.GpsStart), placeOf(step.GpsEnd) })],
            [.. steps.SelectMany(step => new[] { valueOf(step), valueOf(step) })]
        )
        {
            Width = 1.2f,
        };
}
